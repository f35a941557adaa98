import { resolve } from "node:path";
import { createVitePlugin, type UnpluginOptions } from "unplugin";
import type { Environment, Plugin, ResolvedConfig } from "vite";
import { fileOf } from "../module/files.js";
import { joinPeers } from "../module/peers.js";
import type { PluginOptions } from "../options.js";
import { entryFile, helperSpecifier } from "../runtime.js";
import { isOffLimits } from "../module/selection.js";
import { createPasses } from "./passes.js";
import { compilersAmong, orderedFirst } from "./rollup-compilers.js";
import { createHost } from "./host.js";
import { probesPlugin } from "./probes.js";
import { importPolyfill, polyfillEntries, type Polyfills } from "./rollup-polyfill.js";
import { redirectImports } from "./rollup.js";
import { addToOptimizers, optimizerConfig } from "./vite-optimizer.js";

/** vitest runs its DOM environments as a client. Before version 4, nothing else marks them. */
function runsTestsInNode(config: ResolvedConfig): boolean {
  const has = (name: RegExp) => config.plugins.some((plugin) => name.test(plugin.name));
  return has(/^vitest(:project|:workspace)?$/) && !has(/^vitest:browser/);
}

/** `build.target` is no matter: it applies to chunks, after every transform. */
function mayLower(config: ResolvedConfig): boolean {
  // oxc took esbuild's place in Vite 8.
  const compiler = ("oxc" in config ? config.oxc : (config as ResolvedConfig).esbuild) || {};
  const { target = "esnext", supported } = compiler as { target?: unknown; supported?: object };
  const keepsAsync = /^(esnext|es20(1[89]|[2-9]\d)|node[1-9]\d)$/i.test(String(target));
  return !keepsAsync || Object.keys(supported ?? {}).some((name) => name.includes("async"));
}

export function vitePlugins(options: PluginOptions): UnpluginOptions[] {
  let isServing = false;
  let isTestInNode = false;
  let cacheDir: string | undefined;
  let compilerOf = compilersAmong([]);
  const host = createHost({
    isBrowser,
    // A server writes no output, so a path is safe. A name would make the page reload once Vite
    // discovered it, and SSR would look it up from the importer, past any plugin.
    helperFrom: (dir) => (isServing ? entryFile("index") : helperSpecifier(dir, host.root)),
  });

  const isPrebundled = (id: string) => id.startsWith(`${cacheDir}/deps`);

  function isBrowser(context: object, { ssr }: { ssr?: boolean } = {}): boolean {
    // Environments came in Vite 6.
    const config = (context as { environment?: Environment }).environment?.config;
    const isClient = config
      ? config.consumer === "client" && !config.dev.moduleRunnerTransform
      : !ssr;
    return isClient && !isTestInNode;
  }

  const polyfills: Polyfills = (...args) => Boolean(options.polyfill) && isBrowser(...args);

  const { early, late } = createPasses(options, host, {
    compilerOf: (id) => compilerOf(id),
    skips: isPrebundled,
  });
  const first = createVitePlugin(() => orderedFirst(early))() as Plugin;

  const main: UnpluginOptions = {
    ...late,
    vite: {
      config(config) {
        host.root = resolve(config.root ?? "");
        // The dev server puts workers through the app's plugins, and a build does not.
        return { worker: { plugins: () => [createVitePlugin(vitePlugins)(options)] } };
      },
      configEnvironment(name, { consumer = name === "client" ? "client" : "server" }) {
        const polyfill = options.polyfill && consumer === "client";
        const usesRolldown = Boolean(this?.meta?.rolldownVersion);
        return { optimizeDeps: optimizerConfig({ ...options, polyfill }, host.root, usesRolldown) };
      },
      configResolved(config) {
        host.root = config.root;
        cacheDir = config.cacheDir;
        isServing = config.command === "serve";
        isTestInNode = runsTestsInNode(config);
        host.peers = joinPeers(config, options);
        compilerOf = compilersAmong(config.plugins, mayLower(config));
        // With unctx's options there must be one plugin, and that has only one transform hook.
        if (!config.plugins.includes(first)) (config.plugins as Plugin[]).unshift(first);
        if (!config.environments) addToOptimizers(config, options);
        // Vite 4 has chosen a worker's plugins before it asks for config.
        const workerPlugins: unknown = config.worker.plugins;
        if (Array.isArray(workerPlugins) && !isServing)
          workerPlugins.push(...config.plugins.filter(isOurs));
        const builds = [config, ...Object.values(config.environments ?? {})];
        host.dropsMaps = !isServing && !builds.some(({ build }) => build.sourcemap);
      },
      resolveId: redirectImports(host, polyfills) as never,
    },
  };

  // A server cannot know which module a page will ask for first.
  const polyfillEveryModule: UnpluginOptions = {
    name: "keepctx:polyfill-served",
    enforce: "post",
    vite: { apply: "serve" },
    transform(code, id, hookOptions?: object) {
      if (!polyfills(this, hookOptions)) return undefined;
      // The global must be the class that the app imports, which is a pre-bundled copy.
      if (fileOf(id) === entryFile("globals")) {
        return { code: code.replace("./async-hooks.js", "node:async_hooks"), map: null };
      }
      if (isOffLimits(id) || isPrebundled(id)) return undefined;
      return importPolyfill(code, id);
    },
  };

  const probes = probesPlugin(
    (context, hookOptions, id) => polyfills(context, hookOptions) && !isPrebundled(id),
  );
  const plugins = [
    main,
    ...(options.polyfill ? [probes, polyfillEntries(polyfills), polyfillEveryModule] : []),
  ];
  const isOurs = (plugin: Plugin) => plugin === first || plugins.includes(plugin as never);
  return plugins;
}
