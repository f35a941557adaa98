import { resolve } from "node:path";
import { createVitePlugin, type UnpluginOptions } from "unplugin";
import type { Environment, Plugin, ResolvedConfig } from "vite";
import { EXEMPTION_MARK } from "../../transform/targets/exemptions.js";
import { kindOf } from "../module/files.js";
import type { PluginOptions } from "../options.js";
import { entryFile, helperSpecifier } from "../runtime.js";
import { isOffLimits } from "../module/selection.js";
import { transformPlugin } from "./transform-plugin.js";
import { createHost } from "./host.js";
import { importPolyfill, polyfillEntries } from "./rollup-polyfill.js";
import { redirectImports } from "./rollup.js";
import { addToOptimizers, optimizerConfig } from "./vite-optimizer.js";

/** vitest runs its DOM environments as a client. Before version 4, nothing else marks them. */
function runsTestsInNode(config: ResolvedConfig): boolean {
  const has = (name: RegExp) => config.plugins.some((plugin) => name.test(plugin.name));
  return has(/^vitest(:project|:workspace)?$/) && !has(/^vitest:browser/);
}

export function vitePlugins(options: PluginOptions): UnpluginOptions[] {
  let isServing = false;
  let isTestInNode = false;
  let cacheDir: string | undefined;
  const host = createHost({
    // A server writes no output, so a path is safe. A name would make the page reload once Vite
    // discovered it, and SSR would look it up from the importer, past any plugin.
    helperFrom: (dir) => (isServing ? entryFile("index") : helperSpecifier(dir, host.root)),
  });

  const isPrebundled = (id: string) => id.startsWith(`${cacheDir}/deps`);

  function polyfills(context: object, { ssr }: { ssr?: boolean } = {}): boolean {
    // Environments came in Vite 6.
    const config = (context as { environment?: Environment }).environment?.config;
    const isClient = config
      ? config.consumer === "client" && !config.dev.moduleRunnerTransform
      : !ssr;
    return Boolean(options.polyfill) && isClient && !isTestInNode;
  }

  // Vite's compilers drop comments, so a script that has exempting ones goes ahead of them. That
  // takes a second plugin, and with unctx's options there must be just one.
  const isWholeProgram = options.asyncFunctions === "all";
  const wentEarly = new Set<string>();
  function goesEarly(id: string, code: string) {
    if (kindOf(id) === "script" && code.includes(EXEMPTION_MARK)) wentEarly.add(id);
    else wentEarly.delete(id);
    return wentEarly.has(id);
  }

  const early: UnpluginOptions = {
    ...transformPlugin(options, host, (id, code) => isPrebundled(id) || !goesEarly(id, code)),
    name: "keepctx:exemptions",
    enforce: "pre",
  };

  const main: UnpluginOptions = {
    ...transformPlugin(options, host, (id) => isPrebundled(id) || wentEarly.has(id)),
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
      if (!polyfills(this, hookOptions) || isOffLimits(id) || isPrebundled(id)) return undefined;
      return importPolyfill(code, id);
    },
  };

  const plugins = [
    main,
    ...(isWholeProgram ? [early] : []),
    ...(options.polyfill ? [polyfillEntries(polyfills), polyfillEveryModule] : []),
  ];
  const isOurs = (plugin: Plugin) => plugins.includes(plugin as never);
  return plugins;
}
