import { createVitePlugin, type UnpluginOptions } from "unplugin";
import type { Environment, Plugin, ResolvedConfig } from "vite";
import { fileOf } from "../module/files.js";
import { joinPeers } from "../module/peers.js";
import type { PluginOptions } from "../options.js";
import { entryFile, helperSpecifier } from "../runtime.js";
import { createHost } from "./host.js";
import { createPasses } from "./passes.js";
import { probesPlugin } from "./probes.js";
import { compilersAmong, inOrder } from "./rollup-compilers.js";
import { polyfillEntries, type Polyfills } from "./rollup-polyfill.js";
import { watchStrangers } from "./rollup-strangers.js";
import { redirectImports } from "./rollup.js";
import { isMeasured, mayLower, runsTestsInNode } from "./vite-config.js";
import { addToOptimizer, optimizerName } from "./vite-optimizer.js";
import { arrange } from "./vite-order.js";
import { polyfillServed } from "./vite-polyfill.js";

/** A hook's `this`. Environments came in Vite 6. */
interface Context {
  environment?: Environment;
  meta?: { rolldownVersion?: string };
}

/**
 * The setting up is done in `options`. Vite calls that hook for just the environments that have the
 * plugin, and calls no config hook of a plugin that comes from `applyToEnvironment`.
 */
export function vitePlugins(options: PluginOptions): UnpluginOptions[] {
  /** That of the environment that was set up last. */
  let config: ResolvedConfig | undefined;
  let isTestInNode = false;
  let compilerOf = compilersAmong([]);
  const isServing = () => config?.command === "serve";
  const isPrebundled = (id: string) => id.startsWith(`${config?.cacheDir}/deps`);
  const host = createHost({
    isBrowser,
    // A server writes no output, so a path is safe. A name would make the page reload once Vite
    // discovered it, and SSR would look it up from the importer, past any plugin.
    helperFrom: (dir) => (isServing() ? entryFile("index") : helperSpecifier(dir, host.root)),
  });

  function isBrowser({ environment }: Context, { ssr }: { ssr?: boolean } = {}): boolean {
    // A build tells the early pass of no environment, since that is added late.
    const { consumer, dev } = (environment?.config ?? config ?? {}) as Partial<
      Environment["config"]
    >;
    const isClient = consumer
      ? consumer === "client" && !dev?.moduleRunnerTransform
      : !(ssr ?? (!isServing() && config?.build.ssr));
    return isClient && !isTestInNode;
  }

  const polyfills: Polyfills = (context, hookOptions) =>
    Boolean(options.polyfill) && isBrowser(context, hookOptions);

  const { early, between, late } = createPasses(options, host, {
    compilerOf: (id) => compilerOf(id),
    skips: isPrebundled,
  });

  const watch = watchStrangers(between);

  /** Frameworks and Vite itself copy plugin objects. The copies keep this. */
  const api = {};
  const isOurs = (plugin: Plugin) => plugin.api === api;

  const served = new WeakSet<object>();

  function setUp(this: Context, input: { plugins?: unknown }) {
    const { environment } = this;
    config = (environment?.config as ResolvedConfig | undefined) ?? config!;
    const plugins = (environment?.plugins ?? config.plugins) as Plugin[];
    const topLevel = environment?.getTopLevelConfig() ?? config;
    host.root = config.root;
    host.peers = joinPeers(topLevel, options, host.root);
    isTestInNode = runsTestsInNode(config);
    host.isMeasured = isMeasured(config);
    host.bundlesNothing = isServing() && !topLevel.experimental?.bundledDev;
    compilerOf = compilersAmong(plugins, mayLower(topLevel));

    // With unctx's options there must be one plugin, and that has only one transform hook.
    const first = { ...(createVitePlugin(() => inOrder("pre", early))() as Plugin), api };
    if (!isServing()) {
      const builds = [config, ...Object.values(config.environments ?? {})];
      host.dropsMaps = !builds.some(({ build }) => build.sourcemap);
      return {
        ...input,
        plugins: arrange(watch([input.plugins].flat() as Plugin[]), first, isOurs),
      };
    }
    // Vite 5's scan for imports calls this again. A second change would make the page reload.
    if (served.has(environment ?? config)) return undefined;
    served.add(environment ?? config);
    // Vite 8 has chosen the optimizer's part of its cache key by now, but not the plugins' part.
    first.name += `:${optimizerName(options)}`;
    plugins.splice(0, plugins.length, ...arrange(watch(plugins), first, isOurs));

    const optimize = (optimizer: ResolvedConfig["optimizeDeps"], polyfill: boolean) =>
      addToOptimizer(optimizer, { ...options, polyfill }, host.root, !!this.meta?.rolldownVersion);
    optimize(config.optimizeDeps, polyfills(this));
    if (!environment) optimize(config.ssr.optimizeDeps, false);
    return undefined;
  }

  const main: UnpluginOptions = {
    ...late,
    vite: {
      // The dev server puts workers through the app's plugins, and a build does not.
      config: () => ({ worker: { plugins: () => [createVitePlugin(vitePlugins)(options)] } }),
      configResolved(resolved) {
        config = resolved;
        // Vite 4 has chosen a worker's plugins before it asks for config.
        const workerPlugins: unknown = config.worker.plugins;
        if (Array.isArray(workerPlugins) && !isServing()) {
          workerPlugins.push(...config.plugins.filter(isOurs));
        }
      },
      options: setUp as never,
      resolveId: redirectImports(host, polyfills) as never,
    },
  };

  const inSource: Polyfills = (context, hookOptions, id) =>
    polyfills(context, hookOptions) && !(id && isPrebundled(id));
  const polyfillPlugins = () => [
    probesPlugin(inSource),
    // Not by `apply`, which Vite does not ask of a plugin for one environment.
    polyfillServed((...args) => isServing() && inSource(...args)),
    polyfillEntries(
      (context, hookOptions, id) =>
        !isServing() &&
        polyfills(context, hookOptions) &&
        !(id && config?.assetsInclude(fileOf(id))),
    ),
  ];
  return [main, ...(options.polyfill ? polyfillPlugins() : [])].map((plugin) => ({
    ...plugin,
    vite: { ...plugin.vite, api },
  }));
}
