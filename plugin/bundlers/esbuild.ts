// unplugin's stand-in for a transform hook drops a file's own source map, so this loads the files.
import { readFile } from "node:fs/promises";
import { extname, resolve } from "node:path";
import type { BuildOptions, OnLoadArgs, OnResolveArgs, PluginBuild } from "esbuild";
import { joinPeers } from "../module/peers.js";
import type { PluginOptions } from "../options.js";
import { entryFile, redirect, REDIRECTED } from "../runtime.js";
import { PLUGIN_NAME } from "./transform-plugin.js";
import { trackDisabled } from "./esbuild-disabled.js";
import { createStep, isScript, loaderFor, SCRIPT_LOADERS } from "./esbuild-steps.js";
import type { Module, Step } from "./esbuild-steps.js";
import { createHost } from "./host.js";
import { refuseBuild, withoutPolyfillOption } from "./refusal.js";
import { LIBRARY, printWarning } from "../voice.js";

/** What the keepctx plugins of one build share. Other versions read it, so it may only grow. */
interface Shared {
  steps: Step[];
  /** The options that were replaced, as the user gave them. */
  replaced: BuildOptions;
}

const BUILDS = Symbol.for("keepctx.esbuild.v1");

function share({ initialOptions, onStart, onEnd }: PluginBuild): Shared {
  const builds = ((globalThis as { [BUILDS]?: WeakMap<object, Shared> })[BUILDS] ??= new WeakMap());
  const shared: Shared = builds.get(initialOptions) ?? { steps: [], replaced: {} };
  builds.set(initialOptions, shared);
  // The options are the user's own object, which may go to another build next.
  onStart(() => void builds.delete(initialOptions));
  onEnd(() => void Object.assign(initialOptions, shared.replaced));
  return shared;
}

/** esbuild gives a file to the first plugin that answers, so that one runs the later ones too. */
function transformFiles(build: PluginBuild, step: Step, { steps }: Shared) {
  const place = steps.push(step);
  const { logLevel } = build.initialOptions;
  const isDisabled = trackDisabled(build);
  const unanswered: Module["warnings"] = [];

  async function load({ path, suffix = "", with: attributes }: OnLoadArgs) {
    if (attributes?.type || !isScript(loaderFor(path, build.initialOptions.loader)))
      return undefined;
    if (await isDisabled(path)) return undefined;
    // esbuild tells of a file that cannot be read, unless a later plugin makes it up.
    const contents = await readFile(path, "utf8").catch(() => "");
    const module: Module = { path, suffix, contents, warnings: [], watchFiles: [] };
    if (!step(module)) return void unanswered.push(...module.warnings);
    for (const later of steps.slice(place)) later(module);
    const { warnings, watchFiles } = module;
    return { contents: module.contents, loader: "default" as const, warnings, watchFiles };
  }

  build.onLoad({ filter: /./, namespace: "file" }, load);
  // To answer with only a warning would keep the file from later plugins.
  build.onEnd((result) => {
    for (const { text } of unanswered.splice(0)) {
      result.warnings.push({
        id: "",
        pluginName: PLUGIN_NAME,
        text,
        location: null,
        notes: [],
        detail: undefined,
      });
      if (logLevel !== "silent" && logLevel !== "error") printWarning(text);
    }
  });
}

/** No hook sees `stdin`, so this gives the option to use in its place. */
function transformStdin(build: PluginBuild, step: Step, root: string): BuildOptions["stdin"] {
  const { stdin } = build.initialOptions;
  if (!stdin) return undefined;
  const path = resolve(root, stdin.resolveDir ?? "", stdin.sourcefile ?? "<stdin>");
  const loader =
    stdin.loader === "default" ? loaderFor(path, build.initialOptions.loader) : stdin.loader;
  if (!isScript(loader ?? "js")) return undefined;
  const suffix = SCRIPT_LOADERS[extname(path)] ? "" : `?lang.${loader ?? "js"}`;
  const contents = Buffer.from(stdin.contents).toString();
  const source = stdin.resolveDir ? undefined : stdin.sourcefile;
  const module: Module = { path, suffix, source, contents, warnings: [], watchFiles: [] };
  const isChanged = step(module);
  build.onStart(() => ({ warnings: module.warnings }));
  return isChanged ? { ...stdin, contents: module.contents } : undefined;
}

const SECOND_TRY = Symbol.for("keepctx.esbuild.second-try");

function redirectImports(build: PluginBuild, root: string, polyfills: boolean) {
  async function find(args: OnResolveArgs) {
    if (args.pluginData === SECOND_TRY) return undefined;
    // With no folder, as `stdin` may have, esbuild finds no package at all.
    const target = redirect(args.path, args.resolveDir || undefined, root, polyfills);
    if (!target) return undefined;
    const resolved = await build.resolve(target.specifier, {
      // Even for a `require`, so that both get one copy.
      kind: "import-statement",
      importer: args.importer,
      resolveDir: target.isForProject ? root : args.resolveDir,
      pluginData: SECOND_TRY,
    });
    return resolved.errors.length === 0 ? resolved : { path: target.file };
  }
  build.onResolve({ filter: REDIRECTED }, find);
}

/** The part that Vite's optimizer shares, up to Vite 7. */
export function setUpEsbuild(build: PluginBuild, options: PluginOptions, root: string) {
  const shared = share(build);
  const peers = joinPeers(shared, options, root);
  const host = createHost({ root, peers, dropsMaps: !build.initialOptions.sourcemap });
  const step = createStep(options, host);
  redirectImports(build, root, Boolean(options.polyfill));
  transformFiles(build, step, shared);
  return { step, shared };
}

/** The plugin for esbuild. */
export function esbuildPlugin(options: PluginOptions) {
  function setup(build: PluginBuild) {
    const { initialOptions } = build;
    const { platform = "browser", bundle, inject = [] } = initialOptions;
    const root = initialOptions.absWorkingDir ?? process.cwd();
    const polyfill = options.polyfill && platform === "browser";
    if (polyfill && !bundle) {
      refuseBuild(
        "polyfill needs bundle: true in esbuild",
        `Set that, or ${withoutPolyfillOption(options)}`,
      );
    }
    const { step, shared } = setUpEsbuild(build, { ...options, polyfill }, root);

    function replace<Key extends keyof BuildOptions>(key: Key, value: BuildOptions[Key]) {
      if (!(key in shared.replaced)) shared.replaced[key] = initialOptions[key];
      initialOptions[key] = value;
    }
    if (polyfill) replace("inject", [...new Set([entryFile("globals"), ...inject])]);
    const stdin = transformStdin(build, step, root);
    if (stdin) replace("stdin", stdin);
  }
  return { name: options[LIBRARY] ?? PLUGIN_NAME, setup };
}
