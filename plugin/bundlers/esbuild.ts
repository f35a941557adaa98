import { readFile } from "node:fs/promises";
import { basename } from "node:path";
import type { BuildOptions, Loader, OnResolveArgs, PluginBuild } from "esbuild";
import type { UnpluginOptions } from "unplugin";
import { fileOf, SCRIPT_EXTENSION } from "../files.js";
import type { PluginOptions } from "../options.js";
import { entryFile, redirect, REDIRECTED } from "../runtime.js";
import type { Host } from "../transform-module.js";
import { transformPlugin } from "../transform-plugin.js";
import { createHost } from "./host.js";

const SCRIPT_LOADERS: Record<string, Loader> = {
  ".js": "js",
  ".mjs": "js",
  ".cjs": "js",
  ".jsx": "jsx",
  ".ts": "ts",
  ".mts": "ts",
  ".cts": "ts",
  ".tsx": "tsx",
};

const ATTRIBUTE_LOADERS: Record<string, Loader> = { text: "text", bytes: "binary" };

const SECOND_TRY = Symbol();

/** The part that Vite 7's optimizer shares. */
export function esbuildPlugin(options: PluginOptions, host: Host, polyfills: () => boolean) {
  let loaders = SCRIPT_LOADERS;

  /** As in esbuild, the longest extension wins. */
  function loaderFor(id: string): Loader | undefined {
    const parts = basename(fileOf(id)).split(".");
    return parts.map((_, index) => loaders[`.${parts.slice(index + 1).join(".")}`]).find(Boolean);
  }

  async function resolve(build: PluginBuild, args: OnResolveArgs) {
    if (args.pluginData === SECOND_TRY) return undefined;
    const target = redirect(args.path, args.resolveDir || host.root, host.root, polyfills());
    if (!target) return undefined;
    const resolved = await build.resolve(target.specifier, {
      // Even for a `require`, so that both get one copy.
      kind: "import-statement",
      importer: args.importer,
      resolveDir: target.isForProject ? host.root : args.resolveDir,
      pluginData: SECOND_TRY,
    });
    return resolved.errors.length === 0 ? resolved : { path: target.file };
  }

  function setup(build: PluginBuild) {
    loaders = { ...SCRIPT_LOADERS, ...build.initialOptions.loader };
    build.onResolve({ filter: REDIRECTED }, (args) => resolve(build, args));
    // unplugin drops import attributes, and would run a script that was asked for as text.
    build.onLoad({ filter: SCRIPT_EXTENSION, namespace: "file" }, async (args) => {
      const loader = ATTRIBUTE_LOADERS[args.with?.type ?? ""];
      return loader && { contents: await readFile(args.path), loader };
    });
  }

  const isData = (id: string) => !Object.values(SCRIPT_LOADERS).includes(loaderFor(id)!);
  return {
    ...transformPlugin(options, host, isData),
    esbuild: { setup, loader: (_, id) => loaderFor(id)! },
  } satisfies UnpluginOptions;
}

export function esbuildPlugins(options: PluginOptions): UnpluginOptions[] {
  const host = createHost({ presumesCommonJs: true });
  let polyfills = false;

  function config(build: BuildOptions) {
    host.root = build.absWorkingDir ?? host.root;
    if (build.logLevel !== "silent" && build.logLevel !== "error") {
      host.print = ({ message }) => console.warn(`[keepctx] ${message}`);
    }
    polyfills = Boolean(
      options.polyfill && build.bundle && (build.platform ?? "browser") === "browser",
    );
    if (polyfills) build.inject = [entryFile("polyfill"), ...(build.inject ?? [])];
  }

  const plugin = esbuildPlugin(options, host, () => polyfills);
  return [{ ...plugin, esbuild: { ...plugin.esbuild, config } }];
}
