// Rollup and Rolldown, and the part of Vite that is one of them.
import { join } from "node:path";
import type { PluginContext } from "rollup";
import type { RollupPlugin, UnpluginOptions } from "unplugin";
import { directoryOf } from "../files.js";
import type { PluginOptions } from "../options.js";
import { redirect, REDIRECTED } from "../runtime.js";
import type { Host } from "../transform-module.js";
import { transformPlugin } from "../transform-plugin.js";
import { createHost } from "./host.js";
import { polyfillEntries } from "./rollup-polyfill.js";

export const redirectImports = (
  host: Host,
  polyfills: (context: PluginContext) => boolean,
): RollupPlugin["resolveId"] => ({
  // Ahead of resolvers that fail on a missing package, or that put a stub in a builtin's place.
  order: "pre",
  filter: { id: REDIRECTED },
  async handler(source, importer, options) {
    const target = redirect(source, directoryOf(importer, host.root), host.root, polyfills(this));
    if (!target) return null;
    // The project imports it even for a `require`, so that both get one copy.
    const resolved = target.isForProject
      ? await this.resolve(target.specifier, join(host.root, "package.json"))
      : await this.resolve(target.specifier, importer, options);
    return resolved ?? target.file;
  },
});

export function rollupPlugins(options: PluginOptions): UnpluginOptions[] {
  const host = createHost();
  let polyfills = false;
  const hooks = {
    // Only Rolldown has these. Rollup knows no platform, so there the option alone decides.
    buildStart({ cwd = host.root, platform = "browser" }: { cwd?: string; platform?: string }) {
      host.root = cwd;
      polyfills = Boolean(options.polyfill) && platform === "browser";
    },
    resolveId: redirectImports(host, () => polyfills),
  } as object;
  const main = { ...transformPlugin(options, host), rollup: hooks, rolldown: hooks };
  return options.polyfill ? [main, polyfillEntries(() => polyfills)] : [main];
}
