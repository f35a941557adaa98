// Builds an earlier commit, so that it can run beside the present one.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const root = join(import.meta.dirname, "../..");

/** Gives the commit's `dist` folder, which lasts as long as this process. A shallow clone lacks it. */
export function buildReleased(commit) {
  const folder = mkdtempSync(join(tmpdir(), `keepctx-${commit}-`));
  process.once("exit", () => rmSync(folder, { recursive: true }));
  const archive = join(folder, "source.tar");
  execFileSync("git", ["archive", "--output", archive, commit], { cwd: root });
  execFileSync("tar", ["-xf", archive], { cwd: folder });
  symlinkSync(join(root, "node_modules"), join(folder, "node_modules"));
  execFileSync(join(root, "node_modules/.bin/tsup"), ["--silent", "--no-dts"], { cwd: folder });
  return join(folder, "dist");
}
