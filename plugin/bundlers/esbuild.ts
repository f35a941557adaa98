// esbuild has no transform hook, and unplugin's stand-in for one drops a file's own source map.
import { readFile } from "node:fs/promises";
import { basename, extname, resolve } from "node:path";
import type { BuildOptions, Loader, OnLoadArgs, OnResolveArgs, PluginBuild } from "esbuild";
import type { UnpluginOptions } from "unplugin";
import { withInlineMap } from "../module/inline-map.js";
import { joinPeers } from "../module/peers.js";
import { transformProbes } from "../module/probes.js";
import type { PluginOptions } from "../options.js";
import { entryFile, redirect, REDIRECTED } from "../runtime.js";
import type { Warning } from "../module/transform.js";
import { filteredTransform, PLUGIN_NAME } from "./transform-plugin.js";
import { trackDisabled } from "./esbuild-disabled.js";
import { createHost } from "./host.js";
import { refuseBuild } from "./refusal.js";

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

const isScript = (loader?: Loader) => Object.values(SCRIPT_LOADERS).includes(loader!);

/** As in esbuild, the longest extension wins. */
function loaderFor(file: string, { loader }: BuildOptions): Loader | undefined {
  const parts = basename(file).split(".");
  const extensions = parts.map((_, index) => `.${parts.slice(index + 1).join(".")}`);
  return extensions.map((each) => loader?.[each] ?? SCRIPT_LOADERS[each]).find(Boolean);
}

/** A module on its way through the plugins. Its source map is a comment in `contents`. */
interface Module {
  path: string;
  suffix: string;
  /** Its name in the source map, if not that of `path`. */
  source?: string;
  contents: string;
  warnings: { text: string }[];
  watchFiles: string[];
}

/** One plugin's work. Tells whether it changed the module. */
type Step = (module: Module) => boolean;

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

function createStep(
  options: PluginOptions,
  build: BuildOptions,
  root: string,
  shared: Shared,
): Step {
  const peers = joinPeers(shared, options);
  const host = createHost({ root, peers, dropsMaps: !build.sourcemap });
  const transform = filteredTransform(options, host);
  const apply = (module: Module, transform: ReturnType<typeof filteredTransform>) => {
    const { path, suffix, contents } = module;
    const warn = ({ message }: Warning) => module.warnings.push({ text: message });
    const result = transform(contents, path + suffix, warn);
    if (!result) return false;
    const mapped =
      build.sourcemap && result.map ? withInlineMap(result.code, result.map, module) : undefined;
    module.contents = (mapped ?? result).code;
    module.watchFiles.push(...(mapped?.watchFiles ?? []));
    return true;
  };
  const transforms = options.polyfill ? [transform, transformProbes] : [transform];
  return (module) => transforms.map((each) => apply(module, each)).includes(true);
}

/** esbuild gives a file to the first plugin that answers, so that one runs the later ones too. */
function transformFiles(build: PluginBuild, step: Step, { steps }: Shared) {
  const place = steps.push(step);
  const { logLevel } = build.initialOptions;
  const isDisabled = trackDisabled(build);
  const unanswered: Module["warnings"] = [];

  async function load({ path, suffix = "", with: attributes }: OnLoadArgs) {
    if (attributes?.type || !isScript(loaderFor(path, build.initialOptions))) return undefined;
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
      if (logLevel !== "silent" && logLevel !== "error") console.warn(`[keepctx] ${text}`);
    }
  });
}

/** No hook sees `stdin`, so this gives the option to use in its place. */
function transformStdin(build: PluginBuild, step: Step, root: string): BuildOptions["stdin"] {
  const { stdin } = build.initialOptions;
  if (!stdin) return undefined;
  const path = resolve(root, stdin.resolveDir ?? "", stdin.sourcefile ?? "<stdin>");
  const loader = stdin.loader === "default" ? loaderFor(path, build.initialOptions) : stdin.loader;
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
  const step = createStep(options, build.initialOptions, root, shared);
  redirectImports(build, root, Boolean(options.polyfill));
  transformFiles(build, step, shared);
  return { step, shared };
}

export function esbuildPlugins(options: PluginOptions): UnpluginOptions[] {
  function setup(build: PluginBuild) {
    const { initialOptions } = build;
    const { platform = "browser", bundle, inject = [] } = initialOptions;
    const root = initialOptions.absWorkingDir ?? process.cwd();
    const polyfill = options.polyfill && platform === "browser";
    if (polyfill && !bundle) {
      refuseBuild(
        "polyfill needs bundle: true in esbuild",
        'Set that, or import "keepctx/polyfill" yourself',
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
  return [{ name: PLUGIN_NAME, esbuild: { setup } }];
}
