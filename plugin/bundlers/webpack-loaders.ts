// What a loader's context tells of the module, in webpack and Rspack.
import { dirname } from "node:path";
import type { UnpluginBuildContext } from "unplugin";
import { findManifest, isOlder } from "../packages.js";
import type { Compiler } from "./passes.js";

interface Loader {
  path: string;
  options?: { transpileOnly?: boolean; happyPackMode?: boolean };
}

interface LoaderContext {
  _module?: { type: string };
  loaders: Loader[];
  loaderIndex: number;
}

const loaderContextOf = (context: UnpluginBuildContext) =>
  (context.getNativeBuildContext?.() as { loaderContext?: LoaderContext } | undefined)
    ?.loaderContext;

/** An asset is any file at all, and its text must stay as it is. */
export const isAsset = (_id: string, context: UnpluginBuildContext): boolean =>
  !(loaderContextOf(context)?._module?.type ?? "javascript").startsWith("javascript");

const isFrom = (name: string, { path }: Loader) => path.split(/[\\/:]/).includes(name);

const checksTypes = (loader: Loader) =>
  isFrom("ts-loader", loader) && !loader.options?.transpileOnly && !loader.options?.happyPackMode;

/** Whether it is a compiler that leads its source map through the one that it is given. */
const composesMaps = (loader: Loader) =>
  isFrom("ts-loader", loader)
    ? !isOlder(findManifest(dirname(loader.path))?.version ?? "", "9.5")
    : isFrom("babel-loader", loader) || isFrom("swc-loader", loader);

export function compilerOf(_id: string, context: UnpluginBuildContext): Compiler {
  const { loaders = [], loaderIndex = 0 } = loaderContextOf(context) ?? {};
  // They run from last to first. unplugin's are the passes of this plugin, and of others like it.
  const next = loaders.slice(0, loaderIndex).findLast((loader) => !isFrom("unplugin", loader));
  if (!next) return "harmless";
  return composesMaps(next) && !loaders.some(checksTypes) ? "may lower" : "needs source";
}
