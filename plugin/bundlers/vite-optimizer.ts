// Vite pre-bundles dependencies in a build of its own, which runs none of the project's plugins.
import { createHash } from "node:crypto";
import type { PluginBuild } from "esbuild";
import { createEsbuildPlugin, createRolldownPlugin } from "unplugin";
import type { DepOptimizationOptions } from "vite";
import type { PluginOptions } from "../options.js";
import { redirect } from "../runtime.js";
import { PLUGIN_NAME, transformPlugin } from "../transform-plugin.js";
import { esbuildPlugin } from "./esbuild.js";
import { createHost } from "./host.js";
import { redirectImports } from "./rollup.js";

/** Vite's cache key holds the names of these plugins, and nothing else of them. */
function nameFor(options: PluginOptions): string {
  const text = JSON.stringify(options, (_, value: unknown) =>
    typeof value === "function" || value instanceof RegExp ? String(value) : value,
  );
  return `${PLUGIN_NAME}:${createHash("sha256").update(text).digest("hex").slice(0, 12)}`;
}

export function optimizerConfig(
  options: PluginOptions,
  root: string,
  usesRolldown: boolean,
): DepOptimizationOptions {
  const name = nameFor(options);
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
    return { include, rolldownOptions: { plugins: [plugin()] } };
  }
  const { setup } = createEsbuildPlugin(() => esbuildPlugin(options, host, () => polyfills))();
  // Vite's scan for imports, which reads from stdin, must load the project's files itself.
  const unlessScanning = (build: PluginBuild) =>
    build.initialOptions.stdin ? undefined : setup(build);
  return { include, esbuildOptions: { plugins: [{ name, setup: unlessScanning }] } };
}
