// Reads package.json files as Node finds them.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";

export interface Manifest {
  name?: string;
  version?: string;
  type?: string;
}

/** The first manifest at `path` from `dir` or a folder above it. */
export function findManifest(dir: string, path = "."): Manifest | undefined {
  try {
    return JSON.parse(readFileSync(join(dir, path, "package.json"), "utf8"));
  } catch {
    return dirname(dir) === dir ? undefined : findManifest(dirname(dir), path);
  }
}

/** The package that a file in `dir` gets when it imports `name`. */
export const findPackage = (name: string, dir: string): Manifest | undefined =>
  findManifest(dir, join("node_modules", name));
