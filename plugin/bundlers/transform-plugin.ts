import type { Program } from "acorn";
import { createRollupPlugin, type UnpluginBuildContext, type UnpluginOptions } from "unplugin";
import { resolveOptions } from "../../transform/options.js";
import type { ParseJs } from "../../transform/parse/outline.js";
import { NOT_SCRIPTS } from "../module/files.js";
import { transformerOptions, type PluginOptions } from "../options.js";
import {
  createModuleTransform,
  type Host,
  type TransformModule,
  type Warning,
} from "../module/transform.js";

/** unctx's name, which other plugins look for. */
export const PLUGIN_NAME = "unctx:transform";

/** Tells of a module that is not for this plugin in this bundler, whatever its name. */
type Skips = (id: string, code: string, context: UnpluginBuildContext) => boolean;

/** The part of the plugin that is the same in every bundler. */
export function transformPlugin(
  options: PluginOptions,
  host: Host,
  skips?: Skips,
): UnpluginOptions {
  const transform = createModuleTransform(options, host);
  const { candidate } = resolveOptions(transformerOptions(options));
  return {
    name: PLUGIN_NAME,
    enforce: "post",
    transformInclude: options.transformInclude,
    transform: {
      filter: options.transformFilter ?? { code: candidate, id: { exclude: NOT_SCRIPTS } },
      // Rolldown says what it takes the module for.
      handler(code, id, { moduleType = "js" }: { moduleType?: string } = {}) {
        if (!/^[jt]sx?$/.test(moduleType) || skips?.(id, code, this)) return undefined;
        return transform(code, id, (warning) => this.warn(warning), nativeParser(this));
      },
    },
  };
}

interface ParsingContext {
  meta?: { rolldownVersion?: string };
  parse(code: string, options: object): unknown;
}

/** Rolldown's needs no warming up, which is most of what acorn costs. Rollup's drops parentheses. */
function nativeParser(context?: ParsingContext): ParseJs | undefined {
  if (!context?.meta?.rolldownVersion) return undefined;
  return (code, sourceType) =>
    context.parse(code, { lang: "js", sourceType, preserveParens: true }) as Program;
}

/** The same as a function. Told of no version of Rollup, unplugin applies the filters itself. */
export function filteredTransform(options: PluginOptions, host: Host) {
  const plugin = createRollupPlugin(() => transformPlugin(options, host))();
  const { handler } = (plugin as { transform: unknown }).transform as {
    handler(code: string, id: string): ReturnType<TransformModule>;
  };
  return (code: string, id: string, warn: (warning: Warning) => void) =>
    handler.call({ warn }, code, id);
}
