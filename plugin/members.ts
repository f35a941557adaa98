// One function for each bundler, from options to that bundler's plugin.
import { createFarmPlugin, createRolldownPlugin, createRollupPlugin } from "unplugin";
import { createVitePlugin, type UnpluginOptions } from "unplugin";
import { bunPlugin } from "./bundlers/bun.js";
import { esbuildPlugin } from "./bundlers/esbuild.js";
import { createHost } from "./bundlers/host.js";
import { guard, isCompiler, refuseEverywhere } from "./bundlers/misplaced.js";
import { warnInCompiler, warnInRollup, type Complaint } from "./bundlers/misplaced.js";
import { refusePolyfill } from "./bundlers/refusal.js";
import { rollupPlugins, unpackable } from "./bundlers/rollup.js";
import { PLUGIN_NAME, transformPlugin } from "./bundlers/transform-plugin.js";
import { unloaderPlugin } from "./bundlers/unloader.js";
import { vitePlugins } from "./bundlers/vite.js";
import { rsbuildPlugin, webpackPlugin } from "./bundlers/webpack.js";
import type { PluginOptions } from "./options.js";
import { plainSpecifier } from "./runtime.js";
import { LIBRARY, speakAs, type Voice } from "./voice.js";

// The types name no bundler, so that they need none installed. Each is what its bundler accepts.
type NamedPlugins = { name: string } | { name: string }[];
type SetupPlugin = { name: string; setup(api: object): void };
type CompilerPlugin = { apply(compiler: object): void };

/** A plugin for each bundler. */
export interface BundlerPlugins<Options> {
  /** For Vite, and what runs on it: Vitest, Nuxt, SvelteKit, Astro. */
  vite(options?: Options): NamedPlugins;
  /** For Rollup. */
  rollup(options?: Options): NamedPlugins;
  /** For Rolldown and tsdown. */
  rolldown(options?: Options): NamedPlugins;
  /** For webpack. */
  webpack(options?: Options): CompilerPlugin;
  /** For Rspack. */
  rspack(options?: Options): CompilerPlugin;
  /** For Rsbuild's own `plugins`. */
  rsbuild(options?: Options): SetupPlugin;
  /** For esbuild and tsup. */
  esbuild(options?: Options): SetupPlugin;
  /** For `Bun.build`. It takes no `polyfill`. */
  bun(options?: Options): SetupPlugin;
  /** For Farm. It takes no `polyfill`. */
  farm(options?: Options): NamedPlugins;
  /** For unloader. It takes no `polyfill`. */
  unloader(options?: Options): NamedPlugins;
  /** For a plugin of your own that is built on unplugin. Pass on its `meta`. */
  raw(options: Options | undefined, meta: { framework: string }): NamedPlugins;
}

/** For a bundler in which the plugin resolves nothing. */
function plainPlugin(options: PluginOptions, bundler: string): UnpluginOptions {
  if (options.polyfill) refusePolyfill(bundler, options);
  return transformPlugin(options, createHost({ helperFrom: plainSpecifier }), true);
}

const CREATORS = {
  vite: (options) => createVitePlugin(vitePlugins)(options),
  rollup: (options) => unpackable(createRollupPlugin(rollupPlugins)(options)),
  rolldown: (options) => createRolldownPlugin(rollupPlugins)(options),
  webpack: webpackPlugin,
  rspack: webpackPlugin,
  rsbuild: rsbuildPlugin,
  esbuild: esbuildPlugin,
  bun: bunPlugin,
  farm: (options) => createFarmPlugin(() => plainPlugin(options, "Farm"))(),
  unloader: unloaderPlugin,
} satisfies Record<string, (options: PluginOptions) => object>;

function rawPlugins(options: PluginOptions, framework = "this bundler"): UnpluginOptions[] {
  switch (framework) {
    case "vite":
      return vitePlugins(options);
    case "rollup":
    case "rolldown":
      return rollupPlugins(options);
    case "webpack":
    case "rspack":
      return [{ name: PLUGIN_NAME, [framework]: webpackPlugin(options).apply }];
    case "rsbuild":
    case "esbuild":
    case "bun":
    case "unloader":
      return [{ name: PLUGIN_NAME, [framework]: CREATORS[framework](options) }];
    default:
      return [plainPlugin(options, framework)];
  }
}

/** @param resolve Checks the user's options, and gives the plugin's. */
export function createMembers<Options>(
  resolve: (options: Options | undefined) => PluginOptions,
  voice: Voice = {},
): BundlerPlugins<Options> {
  const library = voice[LIBRARY];
  const nameOf = (member: string) =>
    library ? `${library}'s ${member}` : `keepctxPlugin.${member}`;

  const complaint = (message: Complaint["message"]): Complaint => ({ message, voice });

  function createMember(member: string, create: (options: PluginOptions) => object) {
    const notCalled = complaint(
      (needed) =>
        `${nameOf(member)} is listed without being called, so it does nothing. List ${nameOf(needed)}().`,
    );
    const misplaced = complaint(
      (needed) =>
        `${nameOf(member)}() is for another bundler. List ${nameOf(needed)}() in its place.`,
    );
    const createPlugin = (options?: Options) =>
      isCompiler(options)
        ? warnInCompiler(options, notCalled)
        : guard(
            speakAs(voice, () => create(resolve(options))),
            member,
            misplaced,
          );
    warnInRollup(createPlugin, notCalled);
    return createPlugin;
  }

  const members = Object.fromEntries(
    Object.entries(CREATORS).map(([member, create]) => [member, createMember(member, create)]),
  );
  const raw: BundlerPlugins<Options>["raw"] = (options, meta) => {
    const plugins = speakAs(voice, () => rawPlugins(resolve(options), meta?.framework));
    // With unctx's options it is one object, as unctx's is.
    return plugins.length === 1 ? plugins[0]! : plugins;
  };
  const notAPlugin = complaint(
    (needed) =>
      `${library ? `This export of ${library}` : "keepctxPlugin"} is not itself a plugin. List ${nameOf(needed)}().`,
  );
  return refuseEverywhere({ ...members, raw }, notAPlugin) as BundlerPlugins<Options>;
}
