// webpack and Rspack. Neither is a dependency, so the little that is used of them is typed here.
import type { UnpluginBuildContext, UnpluginOptions } from "unplugin";
import { fingerprint } from "./fingerprint.js";
import type { PluginOptions } from "../options.js";
import { ASYNC_HOOKS, entryFile, namesIn } from "../runtime.js";
import { PLUGIN_NAME, transformPlugin } from "./transform-plugin.js";
import { createHost } from "./host.js";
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

interface Compiler {
  context: string;
  platform?: Platform;
  options: HasCache & {
    target?: unknown;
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

/** An asset is any file at all, and its text must stay as it is. */
function isAsset(context: UnpluginBuildContext): boolean {
  const native = context.getNativeBuildContext?.() as
    { loaderContext?: { _module?: { type: string } } } | undefined;
  return !(native?.loaderContext?._module?.type ?? "javascript").startsWith("javascript");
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
  new compiler.webpack.EntryPlugin(compiler.context, entryFile("polyfill"), {}).apply(compiler);

  compiler.hooks.normalModuleFactory.tap(PLUGIN_NAME, ({ hooks }) => {
    hooks.beforeResolve.tap(PLUGIN_NAME, (data) => {
      if (ASYNC_HOOKS.test(data.request)) data.request = entryFile("async-hooks");
    });
  });
}

export function webpackPlugins(options: PluginOptions): UnpluginOptions[] {
  const host = createHost({ presumesCommonJs: true });

  function apply(compiler: Compiler) {
    host.root = compiler.context;
    addFallbacks(compiler);
    // The config has no defaults yet while plugins are applied.
    compiler.hooks.afterEnvironment.tap(PLUGIN_NAME, () => {
      versionCache(compiler, options);
      if (options.polyfill && isForBrowser(compiler)) addPolyfill(compiler);
    });
  }

  const plugin = transformPlugin(options, host, (_id, _code, context) => isAsset(context));
  return [{ ...plugin, webpack: apply, rspack: apply }];
}
