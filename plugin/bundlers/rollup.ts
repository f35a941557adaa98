// Rollup and Rolldown, and the part of Vite that is one of them.
import { join } from "node:path";
import type { MinimalPluginContext } from "rollup";
import type { RollupPlugin, UnpluginOptions } from "unplugin";
import { directoryOf } from "../module/files.js";
import type { PluginOptions } from "../options.js";
import { isOlder } from "../packages.js";
import { redirect, REDIRECTED } from "../runtime.js";
import type { Host } from "../module/transform.js";
import { transformPlugin } from "./transform-plugin.js";
import { createHost } from "./host.js";
import { refuseBuild } from "./refusal.js";
import { polyfillEntries, type Polyfills } from "./rollup-polyfill.js";

export const redirectImports = (host: Host, polyfills: Polyfills): RollupPlugin["resolveId"] => ({
  // Ahead of resolvers that fail on a missing package, or that put a stub in a builtin's place.
  order: "pre",
  filter: { id: REDIRECTED },
  async handler(source, importer, options) {
    const dir = directoryOf(importer, host.root);
    const target = redirect(source, dir, host.root, polyfills(this, options));
    if (!target) return null;
    // Before Rollup 4, the default is to ask this hook again.
    const skipSelf = true;
    // The project imports it even for a `require`, so that both get one copy.
    const resolved = target.isForProject
      ? await this.resolve(target.specifier, join(host.root, "package.json"), { skipSelf })
      : await this.resolve(target.specifier, importer, { ...options, skipSelf });
    return resolved ?? target.file;
  },
});

/** Hooks with an `order` came in that version. */
function refuseOldRollup(this: MinimalPluginContext) {
  const version = this.meta.rollupVersion;
  if (isOlder(version, "2.78")) {
    refuseBuild(`The plugin needs Rollup 2.78 or later, not ${version}`, "Upgrade Rollup");
  }
}

/** Rollup 2 takes a list among its plugins for one plugin with no hooks. This hook unpacks it. */
export function unpackable<Plugins>(plugins: Plugins): Plugins {
  if (!Array.isArray(plugins)) return plugins;
  function options(this: MinimalPluginContext, config: { plugins: unknown[] }) {
    refuseOldRollup.call(this);
    return {
      ...config,
      plugins: config.plugins.flatMap((each) => (each === plugins ? each : [each])),
    };
  }
  return Object.defineProperty(plugins, "options", { value: options });
}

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
  const main = {
    ...transformPlugin(options, host),
    rollup: { ...hooks, options: refuseOldRollup },
    rolldown: hooks,
  };
  return options.polyfill ? [main, polyfillEntries(() => polyfills)] : [main];
}
