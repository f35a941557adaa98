// Rollup and Rolldown, and the part of Vite that is one of them.
import { join } from "node:path";
import type { MinimalPluginContext } from "rollup";
import { createRolldownPlugin, createRollupPlugin } from "unplugin";
import type { RollupPlugin, UnpluginOptions } from "unplugin";
import { directoryOf } from "../module/files.js";
import { joinPeers } from "../module/peers.js";
import type { PluginOptions } from "../options.js";
import { isOlder } from "../packages.js";
import { redirect, REDIRECTED } from "../runtime.js";
import type { Host } from "../module/transform.js";
import { createPasses } from "./passes.js";
import { compilersAmong, inOrder } from "./rollup-compilers.js";
import { createHost } from "./host.js";
import { probesPlugin } from "./probes.js";
import { refuseBuild } from "./refusal.js";
import { polyfillEntries, type Polyfills } from "./rollup-polyfill.js";
import { watchStrangers } from "./rollup-strangers.js";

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
    // Nor does it call the `options` hooks of what is unpacked.
    return (plugins as { options(config: object): object }[])[0]!.options.call(this, {
      ...config,
      plugins: config.plugins.flatMap((each) => (each === plugins ? each : [each])),
    });
  }
  return Object.defineProperty(plugins, "options", { value: options });
}

/** Only Rolldown has the first two. Rollup knows no platform, so there the option alone decides. */
interface BuildOptions {
  cwd?: string;
  platform?: string;
  plugins?: { name?: string }[];
}

export function rollupPlugins(options: PluginOptions): UnpluginOptions[] {
  const host = createHost();
  let polyfills = false;
  let compilerOf = compilersAmong([]);
  const { early, between, late } = createPasses(options, host, {
    compilerOf: (id) => compilerOf(id),
  });
  const watch = watchStrangers(between);
  /** With unctx's options there must be one plugin, and that has only one transform hook. */
  const withPlugin = (config: { plugins?: unknown }, plugin: unknown) => ({
    ...config,
    plugins: [plugin, ...watch([config.plugins ?? []].flat())],
  });
  const hooks = {
    buildStart({ cwd = host.root, platform = "browser", plugins = [] }: BuildOptions) {
      host.root = cwd;
      polyfills = Boolean(options.polyfill) && platform === "browser";
      host.peers = joinPeers(plugins, { ...options, polyfill: polyfills }, cwd);
      compilerOf = compilersAmong(plugins);
    },
    resolveId: redirectImports(host, () => polyfills),
  } as object;
  const first = () => inOrder("pre", early);
  const main: UnpluginOptions = {
    ...inOrder("post", late),
    rollup: {
      ...hooks,
      options(config) {
        refuseOldRollup.call(this);
        return withPlugin(config, createRollupPlugin(first)()) as never;
      },
    },
    rolldown: {
      ...hooks,
      options: (config) => withPlugin(config, createRolldownPlugin(first)()) as never,
    },
  };
  if (!options.polyfill) return [main];
  const probes = probesPlugin(() => polyfills);
  return [main, inOrder("post", probes), polyfillEntries(() => polyfills)];
}
