// Copies the build into the working directory's node_modules. Unlike a link, the copy finds that
// package's peers rather than the root's, as it would in an app.
import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";

const root = join(import.meta.dirname, "../..");
const target = "node_modules/keepctx";

rmSync(target, { recursive: true, force: true });
for (const path of ["package.json", "dist"]) {
  cpSync(join(root, path), join(target, path), { recursive: true });
}
