import { createUnplugin, type UnpluginInstance, type UnpluginOptions } from "unplugin";
import { getTransformFilter } from "../transform/index.js";
import { PLUGIN_NAME, type Adapter } from "./bundlers/adapter.js";
import { esbuildAdapter } from "./bundlers/esbuild.js";
import { rollupAdapter } from "./bundlers/rollup.js";
import { viteAdapter } from "./bundlers/vite.js";
import { webpackAdapter } from "./bundlers/webpack.js";
import { directoryOf, NOT_SCRIPTS } from "./files.js";
import { checkOptions, transformerOptions, type PluginOptions } from "./options.js";
import { nameFrom, pathFrom } from "./runtime.js";
import { transformModule } from "./transform-module.js";

export type { PluginOptions as KeepctxPluginOptions, PluginOptions as UnctxPluginOptions };

const ADAPTERS: Record<string, () => Adapter> = {
  vite: viteAdapter,
  rollup: rollupAdapter,
  rolldown: rollupAdapter,
  esbuild: esbuildAdapter,
  webpack: webpackAdapter,
  rspack: webpackAdapter,
};

const plainAdapter = (): Adapter => ({
  runtimeFor(id) {
    const dir = directoryOf(id, process.cwd());
    return nameFrom(dir) ?? pathFrom(dir);
  },
});

export const keepctxPlugin: UnpluginInstance<PluginOptions | undefined, false> = createUnplugin(
  (options: PluginOptions | undefined = {}, meta): UnpluginOptions => {
    checkOptions(options);
    const adapter = (ADAPTERS[meta?.framework] ?? plainAdapter)();
    return {
      name: PLUGIN_NAME,
      enforce: "post",
      transformInclude: options.transformInclude,
      transform: {
        filter: options.transformFilter ?? {
          ...getTransformFilter(transformerOptions(options)),
          id: { exclude: NOT_SCRIPTS },
        },
        handler(code, id, { moduleType = "js" }: { moduleType?: string } = {}) {
          // Rolldown says what it takes the module for.
          if (!/^[jt]sx?$/.test(moduleType) || adapter.skips?.(id, this)) return undefined;
          return transformModule(code, id, options, { runtime: () => adapter.runtimeFor(id) });
        },
      },
      ...adapter.hooks,
    };
  },
);

export const unctxPlugin = keepctxPlugin;
