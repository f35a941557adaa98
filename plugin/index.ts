import { createUnplugin } from "unplugin";
import type { UnpluginContextMeta, UnpluginInstance, UnpluginOptions } from "unplugin";
import { refuseOption, transformError } from "../transform/internal.js";
import { esbuildPlugins } from "./bundlers/esbuild.js";
import { createHost } from "./bundlers/host.js";
import { rollupPlugins, unpackable } from "./bundlers/rollup.js";
import { vitePlugins } from "./bundlers/vite.js";
import { webpackPlugins } from "./bundlers/webpack.js";
import { checkOptions, PLUGIN_CHECKS, type PluginOptions } from "./options.js";
import { plainSpecifier } from "./runtime.js";
import { transformPlugin } from "./bundlers/transform-plugin.js";

export type { PluginOptions as KeepctxPluginOptions, PluginOptions as UnctxPluginOptions };

type CreatePlugins = (options: PluginOptions, meta: UnpluginContextMeta) => UnpluginOptions[];

const BUNDLERS: Record<string, CreatePlugins> = {
  vite: vitePlugins,
  rollup: rollupPlugins,
  rolldown: rollupPlugins,
  esbuild: esbuildPlugins,
  webpack: webpackPlugins,
  rspack: webpackPlugins,
};

/** For the rest of unplugin's bundlers, in which the plugin resolves nothing. */
function plainPlugins(options: PluginOptions): UnpluginOptions[] {
  if (options.polyfill) {
    refuseOption("polyfill", 'left out for this bundler (import "keepctx/polyfill" first)', true);
  }
  const host = createHost({ helperFrom: plainSpecifier });
  return [transformPlugin(options, host, true)];
}

export const keepctxPlugin: UnpluginInstance<PluginOptions | undefined, boolean> = createUnplugin(
  (options: PluginOptions | undefined = {}, meta) => {
    checkOptions(options, PLUGIN_CHECKS);
    const plugins = (BUNDLERS[meta?.framework] ?? plainPlugins)(options, meta);
    // With unctx's options it is one object, as unctx's is.
    return plugins.length === 1 ? plugins[0]! : plugins;
  },
);

const { rollup } = keepctxPlugin;
Object.defineProperty(keepctxPlugin, "rollup", {
  value: (options?: PluginOptions) => unpackable(rollup(options)),
});

// Vite and Rollup would take the object itself for a plugin that does nothing.
Object.assign(keepctxPlugin, {
  buildStart() {
    const message =
      "keepctxPlugin is not itself a plugin. List the one for your bundler, as in keepctxPlugin.vite().";
    throw transformError("KEEPCTX_BAD_OPTION", message);
  },
});

export const unctxPlugin = keepctxPlugin;
