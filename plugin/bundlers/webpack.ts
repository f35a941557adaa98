// webpack and Rspack. Neither is a dependency, so the little that is used of them is typed here.
import type { UnpluginContextMeta, UnpluginOptions } from "unplugin";
import { fingerprint } from "./fingerprint.js";
import { joinPeers } from "../module/peers.js";
import type { PluginOptions } from "../options.js";
import { ASYNC_HOOKS, entryFile, namesIn } from "../runtime.js";
import { createPasses } from "./passes.js";
import { PLUGIN_NAME } from "./transform-plugin.js";
import { compilerOf, isAsset } from "./webpack-loaders.js";
import { createHost } from "./host.js";
import { probesPlugin } from "./probes.js";
import { refuseBuild } from "./refusal.js";

interface Hook<Argument> {
  tap(name: string, listener: (argument: Argument) => void): void;
}

interface Platform {
  web?: boolean | null;
  node?: boolean | null;
}

interface HasCache {
  cache?: boolean | { type?: string; version?: string };
}

type Owners = Partial<Record<UnpluginContextMeta["framework"], { compiler: Compiler }>>;

interface Compiler {
  context: string;
  platform?: Platform;
  options: HasCache & {
    target?: unknown;
    module: { rules: unknown[] };
    resolve: { fallback?: object };
    externalsPresets?: Platform;
    experiments?: HasCache;
  };
  /** From webpack 5.1 on. */
  webpack?: {
    EntryPlugin: new (...args: [string, string, object]) => { apply(to: Compiler): void };
  };
  hooks: {
    afterEnvironment: Hook<void>;
    normalModuleFactory: Hook<{
      hooks: { beforeResolve: Hook<{ request: string }> };
    }>;
  };
}

/** For the files that cannot import keepctx. */
function addFallbacks({ context, options: { resolve } }: Compiler) {
  const alias = entryFile("index");
  const names = namesIn(context);
  resolve.fallback = Array.isArray(resolve.fallback)
    ? [...resolve.fallback, ...names.map((name) => ({ name, alias, onlyModule: true }))]
    : { ...Object.fromEntries(names.map((name) => [`${name}$`, alias])), ...resolve.fallback };
}

/** A cache on disk knows of the plugin's loader, but not of its options. */
function versionCache({ options: config }: Compiler, options: PluginOptions) {
  // Rspack 1 has it among the experiments.
  for (const owner of [config, config.experiments ?? {}]) {
    const { cache } = owner;
    if (typeof cache !== "object" || cache.type === "memory") continue;
    owner.cache = { ...cache, version: `${cache.version ?? ""}|keepctx:${fingerprint(options)}` };
  }
}

function isForBrowser({ platform, options: { externalsPresets, target } }: Compiler): boolean {
  // Before there was a `platform`, the presets were all that came of the target. webpack 4 has neither.
  const { web, node } = platform ?? externalsPresets ?? { web: String(target).startsWith("web") };
  if (typeof web !== "boolean" && !node) {
    refuseBuild(
      "polyfill needs a target that tells a browser from Node",
      'Set target to "web", or import "keepctx/polyfill" yourself',
    );
  }
  return Boolean(web && !node);
}

function addPolyfill(compiler: Compiler) {
  if (!compiler.webpack) {
    refuseBuild(
      "polyfill needs webpack 5.1 or later",
      'Upgrade, or import "keepctx/polyfill" yourself',
    );
  }
  // An entry with no name runs ahead of every other.
  new compiler.webpack.EntryPlugin(compiler.context, entryFile("globals"), {}).apply(compiler);

  compiler.hooks.normalModuleFactory.tap(PLUGIN_NAME, ({ hooks }) => {
    hooks.beforeResolve.tap(PLUGIN_NAME, (data) => {
      if (ASYNC_HOOKS.test(data.request)) data.request = entryFile("async-hooks");
    });
  });
}

export function webpackPlugins(
  options: PluginOptions,
  meta: UnpluginContextMeta,
): UnpluginOptions[] {
  const host = createHost({});
  let polyfills = false;

  function apply(compiler: Compiler) {
    host.root = compiler.context;
    addFallbacks(compiler);
    // The config has no defaults yet while plugins are applied.
    compiler.hooks.afterEnvironment.tap(PLUGIN_NAME, () => {
      versionCache(compiler, options);
      polyfills = Boolean(options.polyfill) && isForBrowser(compiler);
      if (polyfills) addPolyfill(compiler);
      host.peers = joinPeers(compiler, { ...options, polyfill: polyfills });
    });
  }

  const { early, late } = createPasses(options, host, { compilerOf, skips: isAsset });
  const main = { ...late, webpack: apply, rspack: apply };
  const compiler = (meta as Owners)[meta.framework]?.compiler;
  if (!compiler) return [main];

  // unplugin finds a loader's options by the plugin's name, and adds a rule for each plugin. So
  // this count tells them apart, and is the same in every run, as a cache needs.
  const place = compiler.options.module.rules.length;
  const probes = probesPlugin((context, _, id) => polyfills && !isAsset(id, context));
  return [early, main, ...(options.polyfill ? [probes] : [])].map((plugin) => ({
    ...plugin,
    name: `${plugin.name}:${place}`,
    // thread-loader sends options as JSON. Given no plugin, the loader passes the code on.
    toJSON() {},
  }));
}
