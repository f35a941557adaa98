// Finds the runtime that emitted code must import. A package name is best: the bundler then applies
// its own externals, aliases and conditions, and a library's output holds no path.
import { existsSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { toPosix } from "./files.js";

export const NAME = "keepctx";
/** With `"unctx": "npm:keepctx"`, this is the only name that a project can import. */
const ALIAS = "unctx";

interface Manifest {
  name?: string;
  version?: string;
}

const distDir = dirname(fileURLToPath(import.meta.url));

export const entryFile = (entry: string): string => toPosix(join(distDir, `${entry}.js`));

const readManifest = (file: string): Manifest | undefined =>
  existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : undefined;

const ownVersion = readManifest(join(distDir, "../package.json"))?.version ?? "";

/** The package that Node would give to a file in `dir`. */
function findPackage(name: string, dir: string): Manifest | undefined {
  const manifest = readManifest(join(dir, "node_modules", name, "package.json"));
  return manifest ?? (dirname(dir) === dir ? undefined : findPackage(name, dirname(dir)));
}

/** The helper protocol only grows, so a later version serves too. A real unctx does not. */
const servesHelper = ({ name, version = "" }: Manifest = {}) =>
  name === NAME && version.localeCompare(ownVersion, "en", { numeric: true }) >= 0;

/** The name under which a file in `dir` can import this runtime. */
export const nameFrom = (dir: string, names = [NAME, ALIAS]): string | undefined =>
  names.find((name) => servesHelper(findPackage(name, dir)));

export const RUNTIME_NAMES = new RegExp(`^(${NAME}|${ALIAS})$`);

/** Whether `source` means this runtime and finds nothing from `dir`: the plugin must step in. */
export const isStranded = (source: string, dir: string, root: string): boolean =>
  (source === NAME || (source === ALIAS && nameFrom(root) === ALIAS)) && !findPackage(source, dir);

export function pathFrom(dir: string): string {
  const path = toPosix(relative(dir, entryFile("index")));
  // On Windows there is no relative path to another drive.
  return /^(\.\.|\w:)\//.test(path) ? path : `./${path}`;
}

/** For a bundler in which the plugin resolves stranded imports. */
export function specifierFrom(dir: string, root: string): string {
  // Externals list the name that the project itself uses.
  const names = [nameFrom(root) ?? NAME, NAME, ALIAS];
  return nameFrom(dir, names) ?? names.find((name) => isStranded(name, dir, root)) ?? pathFrom(dir);
}
