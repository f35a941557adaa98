// Temporary projects that depend on keepctx as a user's would.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";

export const root = resolve(import.meta.dirname, "../../..");

const scratch = mkdtempSync(join(tmpdir(), "keepctx-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

// `npm test --prefix` would send the inner npm back here, and the test runner's mark would turn
// every inner Node into a test.
const { npm_config_prefix: _prefix, NODE_TEST_CONTEXT: _mark, ...inherited } = process.env;
const env = { ...inherited, PATH: dirname(process.execPath) + delimiter + process.env.PATH };

export const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));
export const writeJson = (path, value) => writeFileSync(path, JSON.stringify(value, null, 2));

/** Runs a command with this process's Node first on the path. A failure throws with all its output. */
export function run(cwd, command, ...args) {
  const { error, status, stdout, stderr } = spawnSync(command, args, {
    cwd,
    env,
    encoding: "utf8",
  });
  if (error) throw error;
  if (status !== 0) throw new Error(`${command} ${args.join(" ")} failed:\n${stdout}${stderr}`);
  return stdout;
}

export const install = (dir, ...args) =>
  run(dir, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", ...args);

export function copyProject(source) {
  const dir = mkdtempSync(join(scratch, "project-"));
  cpSync(source, dir, { recursive: true });
  return dir;
}

/** Gives the path of a tarball of the current build. */
export function pack() {
  run(root, "npm", "pack", "--ignore-scripts", "--pack-destination", scratch);
  const { name, version } = readJson(join(root, "package.json"));
  return join(scratch, `${name}-${version}.tgz`);
}

/** Gives the URL of a repository that holds the work tree as it is now, and so no build. */
export function commitWorkTree() {
  const dir = join(scratch, "repository");
  const listed = run(root, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const file of listed.split("\0")) {
    if (file && existsSync(join(root, file))) cpSync(join(root, file), join(dir, file));
  }
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"];
  run(dir, "git", "init");
  run(dir, "git", "add", ".");
  run(dir, "git", ...identity, "commit", "--no-gpg-sign", "--message", "Snapshot");
  return `git+${pathToFileURL(dir)}`;
}
