// Vite pre-bundles dependencies in a build of its own, which runs none of the project's plugins.
import type { PluginBuild } from "esbuild";
import { createRolldownPlugin } from "unplugin";
import type { DepOptimizationOptions } from "vite";
import { fingerprint } from "./fingerprint.js";
import type { PluginOptions } from "../options.js";
import { redirect } from "../runtime.js";
import { PLUGIN_NAME, transformPlugin } from "./transform-plugin.js";
import { setUpEsbuild } from "./esbuild.js";
import { createHost } from "./host.js";
import { probesPlugin } from "./probes.js";
import { redirectImports } from "./rollup.js";

/** Vite's cache key holds the names of plugins, and nothing else of them. */
export const optimizerName = (options: PluginOptions): string =>
  `${PLUGIN_NAME}:${fingerprint(options)}`;

export function addToOptimizer(
  optimizer: DepOptimizationOptions,
  options: PluginOptions,
  root: string,
  usesRolldown: boolean,
): void {
  const name = optimizerName(options);
  const polyfills = Boolean(options.polyfill);
  // Found only once a page asks for it, the stand-in would make that page reload.
  const standIn = redirect("node:async_hooks", root, root, polyfills);
  if (standIn?.isForProject) optimizer.include = [...(optimizer.include ?? []), standIn.specifier];

  if (usesRolldown) {
    const host = createHost({ root });
    const plugin = createRolldownPlugin(() => ({
      ...transformPlugin(options, host),
      name,
      rolldown: { resolveId: redirectImports(host, () => polyfills) as never },
    }));
    const probes = polyfills ? [createRolldownPlugin(() => probesPlugin(() => true))()] : [];
    const plugins = [optimizer.rolldownOptions?.plugins ?? [], plugin(), probes].flat();
    optimizer.rolldownOptions = { ...optimizer.rolldownOptions, plugins };
    return;
  }
  // Vite's scan for imports, which reads from stdin, must load the project's files itself.
  function setup(build: PluginBuild) {
    if (!build.initialOptions.stdin) setUpEsbuild(build, options, root);
  }
  const plugins = [...(optimizer.esbuildOptions?.plugins ?? []), { name, setup }];
  optimizer.esbuildOptions = { ...optimizer.esbuildOptions, plugins };
}
