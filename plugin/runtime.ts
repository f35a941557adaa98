// Finds the runtime that emitted code must import. A package name is best: the bundler then applies
// its own externals, aliases and conditions, and a library's output holds no path.
import { dirname, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { toPosix } from "./module/files.js";
import { findManifest, findPackage, isOlder, type Manifest } from "./packages.js";

export const NAME = "keepctx";
/** With `"unctx": "npm:keepctx"`, this is the only name that a project can import. */
export const ALIAS = "unctx";

type Entry = "index" | "async-hooks" | "globals";

export const DIST_DIR = toPosix(dirname(fileURLToPath(import.meta.url)));

export const entryFile = (entry: Entry): string => `${DIST_DIR}/${entry}.js`;

export const OWN_VERSION = findManifest(DIST_DIR)?.version ?? "";

/** Folders are asked about for each of their files, and packages do not change during a build. */
export function cached<T>(find: (dir: string) => T): (dir: string) => T {
  const answers = new Map<string, T>();
  return (dir) => (answers.has(dir) ? answers : answers.set(dir, find(dir))).get(dir)!;
}

const finderOf = cached((name) => cached((dir) => findPackage(name, dir)));
export const packageFrom = (name: string, dir: string) => finderOf(name)(dir);

/** The helper protocol only grows, so a later version serves too. A real unctx does not. */
const servesHelper = ({ name, version = "" }: Manifest = {}) =>
  name === NAME && !isOlder(version, OWN_VERSION);

/** The name under which a file in `dir` can import this runtime. */
export const nameFrom = (dir: string, names = [NAME, ALIAS]) =>
  names.find((name) => servesHelper(packageFrom(name, dir)));

/** The helper's specifier, for a bundler that must resolve it from `dir` with no help. */
export function plainSpecifier(dir: string): string {
  const name = nameFrom(dir);
  if (name) return name;
  const path = toPosix(relative(dir, entryFile("index")));
  // On Windows there is no relative path to another drive.
  return /^(\.\.|\w:)\//.test(path) ? path : `./${path}`;
}

/** The names that mean this runtime in a project. The first is the one that it uses itself. */
export const namesIn = (root: string): string[] =>
  nameFrom(root) === ALIAS ? [ALIAS, NAME] : [NAME];

/** Whether `source` means this runtime, and finds nothing from `dir`. */
const isStranded = (source: string, dir: string | undefined, root: string) =>
  namesIn(root).includes(source) && !(dir && packageFrom(source, dir));

/** The helper's specifier, for a bundler in which the plugin applies `redirect`. */
export function helperSpecifier(dir: string, root: string): string {
  // Externals list the name that the project itself uses.
  const names = [...namesIn(root), ALIAS];
  const name = nameFrom(dir, names) ?? names.find((each) => isStranded(each, dir, root));
  return name ?? plainSpecifier(dir);
}

export const ASYNC_HOOKS = /^(node:)?async_hooks$/;

/** Every import that `redirect` may have an answer for. */
export const REDIRECTED = new RegExp(`^(${NAME}|${ALIAS})$|${ASYNC_HOOKS.source}`);

interface Redirect {
  /** What to ask the bundler for. */
  specifier: string;
  /** Whether to ask as the project would, in place of the importer. */
  isForProject: boolean;
  /** For when the bundler finds nothing. */
  file: string;
}

/** Says where an import of `source` from `dir` goes, if the plugin has to step in. */
export function redirect(
  source: string,
  dir: string | undefined,
  root: string,
  polyfills: boolean,
): Redirect | undefined {
  const entry = polyfills && ASYNC_HOOKS.test(source) ? "async-hooks" : "index";
  if (entry === "index" && !isStranded(source, dir, root)) return undefined;
  const name = nameFrom(root);
  const file = entryFile(entry);
  const subpath = entry === "index" ? "" : `/${entry}`;
  if (name) return { specifier: name + subpath, isForProject: true, file };
  // The bundler may yet know the package: as an external, by an alias or by Plug'n'Play.
  return { specifier: entry === "index" ? NAME : file, isForProject: false, file };
}
