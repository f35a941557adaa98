// Reads package.json files as Node finds them.
import { existsSync, readFileSync, realpathSync } from "node:fs";
import Module from "node:module";
import { dirname, join } from "node:path";

export interface Manifest {
  name?: string;
  version?: string;
  type?: string;
  exports?: unknown;
  files?: unknown;
  dependencies?: Record<string, string>;
  devDependencies?: Record<string, string>;
  browser?: string | Record<string, string | false>;
}

/** The first manifest at `path` from `dir` or a folder above it. */
export function findManifest(dir: string, path = "."): Manifest | undefined {
  const manifest = readManifest(join(dir, path, "package.json"));
  return manifest ?? (dirname(dir) === dir ? undefined : findManifest(dirname(dir), path));
}

export function readManifest(file: string): Manifest | undefined {
  try {
    // Most folders have none, and an error costs far more than the check.
    return existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : undefined;
  } catch {
    return undefined;
  }
}

interface PlugNPlay {
  resolveToUnqualified(name: string, issuer: string): string | null;
}

/** Under Yarn's Plug'n'Play there is no node_modules, and Yarn says where a package lies. */
function askYarn(name: string, dir: string): string | undefined {
  const { findPnpApi } = Module as { findPnpApi?(path: string): PlugNPlay | null };
  try {
    return findPnpApi?.(`${dir}/`)?.resolveToUnqualified(name, `${dir}/`) ?? undefined;
  } catch {
    return undefined;
  }
}

/** The package that a file in `dir` gets when it imports `name`. */
export function findPackage(name: string, dir: string): Manifest | undefined {
  const home = askYarn(name, dir);
  return home
    ? readManifest(join(home, "package.json"))
    : findManifest(dir, join("node_modules", name));
}

/** Where the packages that the project in `root` lists really lie, past any link. */
export function dependencyDirs(root: string): string[] {
  const { dependencies, devDependencies } = findManifest(root) ?? {};
  const locate = (name: string, dir: string): string[] => {
    const path = join(dir, "node_modules", name);
    if (existsSync(path)) return [realpathSync(path)];
    return dirname(dir) === dir ? [] : locate(name, dirname(dir));
  };
  return Object.keys({ ...dependencies, ...devDependencies }).flatMap(
    (name) => askYarn(name, root) ?? locate(name, root),
  );
}

export function isOlder(version: string, other: string): boolean {
  // Not by `localeCompare`, whose first call takes several milliseconds.
  const padded = (text: string) => text.replace(/\d+/g, (digits) => digits.padStart(9, "0"));
  return padded(version) < padded(other);
}
