import { createRollupPlugin, type UnpluginBuildContext, type UnpluginOptions } from "unplugin";
import { getTransformFilter } from "../../transform/index.js";
import { NOT_SCRIPTS } from "../module/files.js";
import { transformerOptions, type PluginOptions } from "../options.js";
import { transformModule, type Host, type Warning } from "../module/transform.js";

/** unctx's name, which other plugins look for. */
export const PLUGIN_NAME = "unctx:transform";

/** Tells of a module that is not for this plugin in this bundler, whatever its name. */
type Skips = (id: string, code: string, context: UnpluginBuildContext) => boolean;

/** The part of the plugin that is the same in every bundler. */
export const transformPlugin = (
  options: PluginOptions,
  host: Host,
  skips?: Skips,
): UnpluginOptions => ({
  name: PLUGIN_NAME,
  enforce: "post",
  transformInclude: options.transformInclude,
  transform: {
    filter: options.transformFilter ?? {
      ...getTransformFilter(transformerOptions(options)),
      id: { exclude: NOT_SCRIPTS },
    },
    // Rolldown says what it takes the module for.
    handler(code, id, { moduleType = "js" }: { moduleType?: string } = {}) {
      if (!/^[jt]sx?$/.test(moduleType) || skips?.(id, code, this)) return undefined;
      return transformModule(code, id, options, host, (warning) => this.warn(warning));
    },
  },
});

/** The same as a function. Told of no version of Rollup, unplugin applies the filters itself. */
export function filteredTransform(options: PluginOptions, host: Host) {
  const plugin = createRollupPlugin(() => transformPlugin(options, host))();
  const { handler } = (plugin as { transform: unknown }).transform as {
    handler(code: string, id: string): ReturnType<typeof transformModule>;
  };
  return (code: string, id: string, warn: (warning: Warning) => void) =>
    handler.call({ warn }, code, id);
}
