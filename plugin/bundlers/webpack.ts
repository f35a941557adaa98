// webpack and Rspack. Neither is a dependency, so the little that is used of them is typed here.
import type { UnpluginBuildContext, UnpluginOptions } from "unplugin";
import type { PluginOptions } from "../options.js";
import { ASYNC_HOOKS, entryFile, namesIn } from "../runtime.js";
import { PLUGIN_NAME, transformPlugin } from "../transform-plugin.js";
import { createHost } from "./host.js";

interface Hook<Argument> {
  tap(name: string, listener: (argument: Argument) => void): void;
}

interface Compiler {
  context: string;
  platform?: { web?: boolean | null; node?: boolean | null };
  options: { resolve: { fallback?: object } };
  webpack: {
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

export function webpackPlugins(options: PluginOptions): UnpluginOptions[] {
  const host = createHost({ presumesCommonJs: true });

  function apply(compiler: Compiler) {
    const root = (host.root = compiler.context);
    const polyfills = () =>
      Boolean(options.polyfill && compiler.platform?.web && !compiler.platform.node);
    addFallbacks(compiler);

    // The platform is not known while plugins are applied.
    compiler.hooks.afterEnvironment.tap(PLUGIN_NAME, () => {
      if (!polyfills()) return;
      // An entry with no name runs ahead of every other.
      new compiler.webpack.EntryPlugin(root, entryFile("polyfill"), {}).apply(compiler);
    });

    compiler.hooks.normalModuleFactory.tap(PLUGIN_NAME, ({ hooks }) => {
      hooks.beforeResolve.tap(PLUGIN_NAME, (data) => {
        if (ASYNC_HOOKS.test(data.request) && polyfills()) data.request = entryFile("async-hooks");
      });
    });
  }

  const plugin = transformPlugin(options, host, (_id, _code, context) => isAsset(context));
  return [{ ...plugin, webpack: apply, rspack: apply }];
}
