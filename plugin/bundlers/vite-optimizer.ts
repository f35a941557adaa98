// Vite pre-bundles dependencies in a build of its own, which runs none of the project's plugins.
import type { PluginBuild } from "esbuild";
import { createRolldownPlugin } from "unplugin";
import type { DepOptimizationOptions, ResolvedConfig } from "vite";
import { fingerprint } from "./fingerprint.js";
import type { PluginOptions } from "../options.js";
import { redirect } from "../runtime.js";
import { PLUGIN_NAME, transformPlugin } from "./transform-plugin.js";
import { setUpEsbuild } from "./esbuild.js";
import { createHost } from "./host.js";
import { probesPlugin } from "./probes.js";
import { redirectImports } from "./rollup.js";

export function optimizerConfig(
  options: PluginOptions,
  root: string,
  usesRolldown: boolean,
): DepOptimizationOptions {
  // Vite's cache key holds the names of these plugins, and nothing else of them.
  const name = `${PLUGIN_NAME}:${fingerprint(options)}`;
  const polyfills = Boolean(options.polyfill);
  const host = createHost({ root });
  // Found only once a page asks for it, the stand-in would make that page reload.
  const standIn = redirect("node:async_hooks", root, root, polyfills);
  const include = standIn?.isForProject ? [standIn.specifier] : [];

  if (usesRolldown) {
    const plugin = createRolldownPlugin(() => ({
      ...transformPlugin(options, host),
      name,
      rolldown: { resolveId: redirectImports(host, () => polyfills) as never },
    }));
    const probes = polyfills ? [createRolldownPlugin(() => probesPlugin(() => true))()] : [];
    return { include, rolldownOptions: { plugins: [plugin(), ...probes] } };
  }
  // Vite's scan for imports, which reads from stdin, must load the project's files itself.
  function setup(build: PluginBuild) {
    if (!build.initialOptions.stdin) setUpEsbuild(build, options, root);
  }
  return { include, esbuildOptions: { plugins: [{ name, setup }] } };
}

/** For Vite 5 and earlier, which have no environments to configure, and tell so only this late. */
export function addToOptimizers(config: ResolvedConfig, options: PluginOptions): void {
  function add(own: DepOptimizationOptions, polyfill?: boolean) {
    const { include, esbuildOptions } = optimizerConfig(
      { ...options, polyfill },
      config.root,
      false,
    );
    own.include = [...(own.include ?? []), ...include!];
    const plugins = [...(own.esbuildOptions?.plugins ?? []), ...esbuildOptions!.plugins!];
    own.esbuildOptions = { ...own.esbuildOptions, plugins };
  }
  add(config.optimizeDeps, options.polyfill);
  add(config.ssr.optimizeDeps);
}
