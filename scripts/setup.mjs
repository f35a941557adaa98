// Makes a fresh clone ready: installs what is missing, and builds what is out of date.
//
//   node scripts/setup.mjs [PACKAGE_DIR...]
import { execSync } from "node:child_process";
import { existsSync, readdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";

const root = resolve(import.meta.dirname, "..");
const run = (command, cwd) => execSync(command, { cwd, stdio: ["ignore", 2, 2] });
const changedAt = (path) => (existsSync(path) ? statSync(path).mtimeMs : 0);

function install(dir) {
  const installedAt = changedAt(join(dir, "node_modules/.package-lock.json"));
  if (installedAt >= changedAt(join(dir, "package-lock.json"))) return;
  run("npm ci --include=dev --ignore-scripts --no-audit --no-fund", dir);
}

function build() {
  const sources = ["src", "transform", "plugin"].flatMap((dir) =>
    readdirSync(join(root, dir), { recursive: true }).map((file) => join(dir, file)),
  );
  const builtAt = changedAt(join(root, "dist/index.d.ts"));
  const isNewer = (file) => changedAt(join(root, file)) > builtAt;
  if ([...sources, "tsup.config.ts"].some(isNewer)) run("npm run build", root);
}

install(root);
build();
for (const dir of process.argv.slice(2)) install(resolve(dir));
