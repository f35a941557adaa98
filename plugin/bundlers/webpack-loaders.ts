// What a loader's context tells of the module, and how a loader answers.
import { dirname } from "node:path";
import remapping, { type SourceMapInput } from "@jridgewell/remapping";
import { isDependency } from "../module/files.js";
import type { Warning } from "../module/transform.js";
import { findManifest, isOlder } from "../packages.js";
import type { Compiler } from "./passes.js";
import type { Loader, LoaderContext } from "./webpack-types.js";

/** The built file of webpack-pass.ts. */
export const PASS_LOADER = "webpack-pass.cjs";

/** The module's path and query. */
export const idOf = ({ resourcePath, resourceQuery = "" }: LoaderContext): string =>
  resourcePath + resourceQuery;

/** The loaders that are still to run, the next one last. */
export const laterLoaders = ({ loaders = [], loaderIndex }: LoaderContext): Loader[] =>
  loaders.slice(0, loaderIndex);

const isFrom = (name: string, { path }: Loader) => path.split(/[\\/:]/).includes(name);

const TEXT_LOADERS = ["raw-loader", "file-loader", "url-loader"];

/** Whether the module ends as an asset or a string. Its text must then stay as it is. */
export const isText = (context: LoaderContext): boolean =>
  !(context._module?.type ?? "javascript").startsWith("javascript") ||
  laterLoaders(context).some((loader) => TEXT_LOADERS.some((name) => isFrom(name, loader)));

/** Babel's loader and SWC's name it in their options, unless a config file does. */
export function namesReactCompiler({ path, options }: Loader): boolean {
  try {
    return /react-?compiler(?!":(false|null))/i.test(path + JSON.stringify(options));
  } catch {
    // The options refer to themselves.
    return false;
  }
}

const checksTypes = (loader: Loader) =>
  isFrom("ts-loader", loader) && !loader.options?.transpileOnly && !loader.options?.happyPackMode;

/** Whether it is a compiler that leads its source map through the one that it is given. */
const composesMaps = (loader: Loader) =>
  isFrom("ts-loader", loader)
    ? !isOlder(findManifest(dirname(loader.path))?.version ?? "", "9.5")
    : isFrom("babel-loader", loader) || isFrom("swc-loader", loader);

const isPass = (loader: Loader) => isFrom(PASS_LOADER, loader);

/** What stands between the early pass and the late one. */
export function compilerOf(context: LoaderContext): Compiler {
  const later = laterLoaders(context);
  const others = later.filter((loader) => !isPass(loader) && !isFrom("unplugin", loader));
  const next = others.at(-1);
  // worker-loader asks for a module again, with only the loaders that were to run before it.
  if (!next) return later.some(isPass) ? "harmless" : "may lower";
  if (!isDependency(context.resourcePath) && others.some(namesReactCompiler)) return "needs source";
  return composesMaps(next) && !others.some(checksTypes) ? "may lower" : "needs source";
}

/** Leads a map through the one that the loader was given, if that maps anything. */
export function composeMaps(map: unknown, inputMap: unknown): unknown {
  const input = typeof inputMap === "string" ? JSON.parse(inputMap) : inputMap;
  return map && input?.mappings ? remapping([map, input] as SourceMapInput[], () => null) : map;
}

/** A warning as the bundler takes it. Turbopack prints its name and its stack. */
export const toError = (warning: Warning): Error =>
  Object.assign(new Error(warning.message), warning, { name: warning.code, stack: "" });
