// Decides which rewritten functions import their helper, from the packages that a project holds.
import type { Settings } from "../transform/internal.js";
import { isDependency } from "./module/files.js";
import { dependencyDirs, findManifest, isOlder } from "./packages.js";
import { ALIAS, cached, DIST_DIR, NAME, nameFrom, packageFrom } from "./runtime.js";

/** Versions before this one put no helper on `globalThis`. */
const FIRST_WITH_GLOBAL = "0.2.0";

function findsOldRuntime(dir: string): boolean {
  return [NAME, ALIAS].some((specifier) => {
    const { name, version = "" } = packageFrom(specifier, dir) ?? {};
    return name === NAME && isOlder(version, FIRST_WITH_GLOBAL);
  });
}

const usesOldRuntime = cached(findsOldRuntime);
const holdsOldRuntime = cached((root) => [root, ...dependencyDirs(root)].some(findsOldRuntime));
const findsRuntime = cached((dir) => nameFrom(dir) !== undefined);
const findsUnctx = cached((dir) => packageFrom(ALIAS, dir)?.name === ALIAS);
const isPublished = cached((dir) => {
  const { exports, files } = findManifest(dir) ?? {};
  return exports !== undefined || files !== undefined;
});

function importersIn(dir: string, root: string): Settings["importers"] {
  if (usesOldRuntime(dir) || holdsOldRuntime(root)) return "all";
  // As under pnpm, where only a library has keepctx. An import might be kept external, and fail.
  const isOutOfReach = !findsRuntime(dir) && !findsRuntime(root);
  // Beside a real unctx, nothing else need load the runtime.
  return isOutOfReach && ![dir, DIST_DIR].some(findsUnctx) ? "none" : "wrapped";
}

/** The settings for a file in `dir`. With no `helperModule`, it imports nothing. */
export function withHelper(
  settings: Settings,
  dir: string,
  root: string,
  helperModule: string | undefined,
): Settings {
  if (helperModule === undefined) return { ...settings, importers: "none" };
  const importers = settings.importers === "wrapped" ? importersIn(dir, root) : settings.importers;
  const buildsLibrary = isPublished(isDependency(`${dir}/`) ? root : dir);
  // A project may hold classic scripts, so no file is presumed to be a module.
  return { ...settings, helperModule, importers, buildsLibrary, presumesModule: false };
}
