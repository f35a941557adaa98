// Projects in a temporary folder, with the built package installed as a package manager would.
import { execFile } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { onTestFinished } from "vitest";
import { removeFolder } from "../../support/folders.js";

export const repository = resolve(import.meta.dirname, "../../..");

export async function runNode(args, cwd, env) {
  const options = { cwd, env: { ...process.env, NO_COLOR: "1", ...env } };
  return (await promisify(execFile)(process.execPath, args, options)).stdout;
}

/** Where the package's files lie, and the name under which the project links to them, if any. */
const LAYOUTS = {
  npm: { home: "node_modules/keepctx" },
  "npm alias": { home: "node_modules/unctx" },
  pnpm: { home: "node_modules/.pnpm/keepctx@1/node_modules/keepctx", link: "keepctx" },
  "pnpm alias": { home: "node_modules/.pnpm/keepctx@1/node_modules/keepctx", link: "unctx" },
  "outside the project": { home: "../framework/node_modules/keepctx" },
};

export async function createProject(files, layout = "npm", parent = tmpdir()) {
  const base = fs.realpathSync(fs.mkdtempSync(join(parent, "plugin-test-")));
  onTestFinished(() => removeFolder(base));
  const root = join(base, "app");
  const path = (file) => resolve(root, file);
  const prepare = (file) => (fs.mkdirSync(dirname(path(file)), { recursive: true }), path(file));
  const link = (file, target) => fs.symlinkSync(path(target), prepare(file), "junction");
  function write(contents) {
    for (const [file, text] of Object.entries(contents)) fs.writeFileSync(prepare(file), text);
  }

  const { home, link: name } = LAYOUTS[layout];
  for (const part of ["package.json", "dist"]) {
    fs.cpSync(join(repository, part), prepare(`${home}/${part}`), { recursive: true });
  }
  const { dependencies } = JSON.parse(fs.readFileSync(join(repository, "package.json")));
  for (const dependency of Object.keys(dependencies)) {
    link(`${home}/node_modules/${dependency}`, join(repository, "node_modules", dependency));
  }
  if (name) link(`node_modules/${name}`, home);
  write({ "package.json": '{ "type": "module" }', ...files });

  const { keepctxPlugin } = await import(pathToFileURL(path(`${home}/dist/plugin.js`)).href);
  return {
    base,
    root,
    path,
    link,
    write,
    plugin: keepctxPlugin,
    read: (file) => fs.readFileSync(path(file), "utf8"),
    /** Runs a file that prints JSON. */
    run: async (file) => JSON.parse(await runNode([file], root)),
  };
}
