// webpack and Rspack, which take the same plugin, and Rsbuild, which runs Rspack.
import { joinPeers } from "../module/peers.js";
import type { PluginOptions } from "../options.js";
import { entryFile, namesIn } from "../runtime.js";
import { speakAs } from "../voice.js";
import { fingerprint } from "./fingerprint.js";
import { createHost } from "./host.js";
import { PLUGIN_NAME } from "./transform-plugin.js";
import { addPolyfill, isForBrowser } from "./webpack-polyfill.js";
import { addRules } from "./webpack-rules.js";
import type { WebpackCompiler } from "./webpack-types.js";

/** For the files that cannot import keepctx. */
function addFallbacks({ context, options: { resolve } }: WebpackCompiler) {
  const alias = entryFile("index");
  const names = namesIn(context);
  resolve.fallback = Array.isArray(resolve.fallback)
    ? [...resolve.fallback, ...names.map((name) => ({ name, alias, onlyModule: true }))]
    : { ...Object.fromEntries(names.map((name) => [`${name}$`, alias])), ...resolve.fallback };
}

/** A cache on disk knows of the plugin's loader, but not of its options. */
function versionCache({ options: config }: WebpackCompiler, options: PluginOptions) {
  // Rspack 1 has it among the experiments.
  for (const owner of [config, config.experiments ?? {}]) {
    const { cache } = owner;
    if (typeof cache !== "object" || cache.type === "memory") continue;
    owner.cache = { ...cache, version: `${cache.version ?? ""}|keepctx:${fingerprint(options)}` };
  }
}

/** The plugin for webpack and Rspack. One object may serve several compilers. */
export const webpackPlugin = (options: PluginOptions) => ({
  apply(compiler: WebpackCompiler): void {
    const host = createHost({ root: compiler.context });
    let polyfills = false;
    addRules(compiler, options, host, () => polyfills);
    addFallbacks(compiler);
    // The config has no defaults yet while plugins are applied.
    compiler.hooks.afterEnvironment.tap(PLUGIN_NAME, () => {
      versionCache(compiler, options);
      speakAs(options, () => {
        polyfills = Boolean(options.polyfill) && isForBrowser(compiler, options);
        if (polyfills) addPolyfill(compiler, options);
      });
      host.peers = joinPeers(compiler, { ...options, polyfill: polyfills }, host.root);
    });
  },
});

interface RsbuildApi {
  modifyRspackConfig(modify: (config: { plugins: unknown[] }) => void): void;
}

/** The plugin for Rsbuild. */
export const rsbuildPlugin = (options: PluginOptions) => ({
  name: PLUGIN_NAME,
  setup(api: RsbuildApi): void {
    api.modifyRspackConfig(({ plugins }) => void plugins.push(webpackPlugin(options)));
  },
});
