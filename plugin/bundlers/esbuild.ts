import { readFile } from "node:fs/promises";
import { basename } from "node:path";
import type { Loader, PluginBuild } from "esbuild";
import { directoryOf, fileOf, SCRIPT_EXTENSION } from "../files.js";
import { entryFile, isStranded, NAME, nameFrom, RUNTIME_NAMES, specifierFrom } from "../runtime.js";
import type { Adapter } from "./adapter.js";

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

export function esbuildAdapter(): Adapter {
  let root = process.cwd();
  let loaders = SCRIPT_LOADERS;

  /** As in esbuild, the longest extension wins. */
  function loaderFor(id: string): Loader | undefined {
    const parts = basename(fileOf(id)).split(".");
    return parts.map((_, index) => loaders[`.${parts.slice(index + 1).join(".")}`]).find(Boolean);
  }

  function setup(build: PluginBuild) {
    root = build.initialOptions.absWorkingDir ?? root;
    loaders = { ...SCRIPT_LOADERS, ...build.initialOptions.loader };

    build.onResolve({ filter: RUNTIME_NAMES }, async (args) => {
      if (args.pluginData === SECOND_TRY) return undefined;
      if (!isStranded(args.path, args.resolveDir || root, root)) return undefined;
      const name = nameFrom(root);
      const resolved = await build.resolve(name ?? NAME, {
        kind: args.kind,
        importer: args.importer,
        resolveDir: name ? root : args.resolveDir,
        pluginData: SECOND_TRY,
      });
      return resolved.errors.length === 0 ? resolved : { path: entryFile("index") };
    });

    // unplugin drops import attributes, and would run a script that was asked for as text.
    build.onLoad({ filter: SCRIPT_EXTENSION, namespace: "file" }, async (args) => {
      const loader = ATTRIBUTE_LOADERS[args.with?.type ?? ""];
      return loader && { contents: await readFile(args.path), loader };
    });
  }

  return {
    hooks: { esbuild: { setup, loader: (_, id) => loaderFor(id)! } },
    runtimeFor: (id) => specifierFrom(directoryOf(id, root), root),
    skips: (id) => !Object.values(SCRIPT_LOADERS).includes(loaderFor(id)!),
  };
}
