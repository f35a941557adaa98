// esbuild and Bun have no transform hook. A plugin loads the file, and gives back its whole text.
import { basename } from "node:path";
import { withInlineMap } from "../module/inline-map.js";
import { transformProbes } from "../module/probes.js";
import type { Host, Warning } from "../module/transform.js";
import type { PluginOptions } from "../options.js";
import { filteredTransform } from "./transform-plugin.js";

/** The name of the loader that each kind of script has by default. */
export const SCRIPT_LOADERS: Record<string, string> = {
  ".js": "js",
  ".mjs": "js",
  ".cjs": "js",
  ".jsx": "jsx",
  ".ts": "ts",
  ".mts": "ts",
  ".cts": "ts",
  ".tsx": "tsx",
};

/** Whether a loader takes its file for code. */
export const isScript = (loader?: string): boolean =>
  Object.values(SCRIPT_LOADERS).includes(loader!);

/** As in esbuild, the longest extension wins. */
export function loaderFor(file: string, configured?: Record<string, string>): string | undefined {
  const parts = basename(file).split(".");
  const extensions = parts.map((_, index) => `.${parts.slice(index + 1).join(".")}`);
  return extensions.map((each) => configured?.[each] ?? SCRIPT_LOADERS[each]).find(Boolean);
}

/** A module on its way through the plugins. Its source map is a comment in `contents`. */
export interface Module {
  path: string;
  suffix: string;
  /** Its name in the source map, if not that of `path`. */
  source?: string;
  contents: string;
  warnings: { text: string }[];
  watchFiles: string[];
}

/** One plugin's work. Tells whether it changed the module. */
export type Step = (module: Module) => boolean;

/** The work of a plugin that has these options. */
export function createStep(options: PluginOptions, host: Host): Step {
  const transform = filteredTransform(options, host);
  const transforms = options.polyfill ? [transform, transformProbes] : [transform];

  function apply(module: Module, run: typeof transform) {
    const { path, suffix, contents } = module;
    const warn = ({ message }: Warning) => module.warnings.push({ text: message });
    const result = run(contents, path + suffix, warn);
    if (!result) return false;
    const mapped =
      result.map && !host.dropsMaps ? withInlineMap(result.code, result.map, module) : undefined;
    module.contents = (mapped ?? result).code;
    module.watchFiles.push(...(mapped?.watchFiles ?? []));
    return true;
  }
  return (module) => transforms.map((each) => apply(module, each)).includes(true);
}
