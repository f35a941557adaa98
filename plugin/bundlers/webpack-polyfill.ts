// `polyfill: true` in webpack and Rspack.
import { promisify } from "node:util";
import { fileOf, kindOf } from "../module/files.js";
import { ASYNC_HOOKS, entryFile } from "../runtime.js";
import type { Voice } from "../voice.js";
import { refuseBuild, withoutPolyfillOption } from "./refusal.js";
import { PLUGIN_NAME } from "./transform-plugin.js";
import type { Entries, WebpackCompiler } from "./webpack-types.js";

/** Whether the build's target is a browser. Throws if it could be Node as well. */
export function isForBrowser({ platform, options }: WebpackCompiler, voice: Voice): boolean {
  // Before there was a `platform`, the presets were all that came of the target. webpack 4 has neither.
  const { web, node } = platform ??
    options.externalsPresets ?? { web: String(options.target).startsWith("web") };
  if (typeof web !== "boolean" && !node) {
    refuseBuild(
      "polyfill needs a target that tells a browser from Node",
      `Set target to "web", or ${withoutPolyfillOption(voice)}`,
    );
  }
  return Boolean(web && !node);
}

const MEDIA = /\.(a?png|jpe?g|gif|webp|avif|ico|woff2?|[ot]tf|eot|mp[34]|webm|pdf|webmanifest)$/i;

const isCode = (request: string) => kindOf(request) !== "data" && !MEDIA.test(fileOf(request));

const hasCode = (entry: Entries[string]) => entry.import?.some(isCode) ?? false;

const withPolyfill = (entries: Entries): Entries =>
  Object.fromEntries(
    Object.entries(entries).map(([name, entry]) => [
      name,
      hasCode(entry) ? { ...entry, import: [entryFile("globals"), ...entry.import!] } : entry,
    ]),
  );

/** Module Federation adds a remote's entry itself, so the config does not list it. */
function addToRemotes({ hooks, webpack, context }: WebpackCompiler): void {
  hooks.finishMake.tapPromise(PLUGIN_NAME, async (compilation) => {
    for (const [name, { dependencies }] of compilation.entries) {
      if (!dependencies.some(({ type }) => type === "container entry")) continue;
      const polyfill = webpack!.EntryPlugin.createDependency(entryFile("globals"), { name });
      await promisify(compilation.addEntry).call(compilation, context, polyfill, { name });
      // It was put last, where it would run too late and stand for the entry's exports.
      dependencies.unshift(dependencies.pop()!);
    }
  });
}

/** Loads the polyfill ahead of each entry that has code, and stands in for `node:async_hooks`. */
export function addPolyfill(compiler: WebpackCompiler, voice: Voice): void {
  const { webpack, options, context } = compiler;
  if (!webpack) {
    refuseBuild(
      "polyfill needs webpack 5.1 or later",
      `Upgrade, or ${withoutPolyfillOption(voice)}`,
    );
  }
  const { entry } = options;
  if (typeof entry !== "function" && Object.values(entry).every(hasCode)) {
    // An entry with no name runs ahead of every other, even one that a plugin adds.
    new webpack.EntryPlugin(context, entryFile("globals"), {}).apply(compiler);
  } else {
    options.entry =
      typeof entry === "function" ? async () => withPolyfill(await entry()) : withPolyfill(entry);
    // Rspack does not show what an entry's dependencies are.
    if (!("rspack" in compiler)) addToRemotes(compiler);
  }

  compiler.hooks.normalModuleFactory.tap(PLUGIN_NAME, ({ hooks }) => {
    hooks.beforeResolve.tap(PLUGIN_NAME, (data) => {
      if (ASYNC_HOOKS.test(data.request)) data.request = entryFile("async-hooks");
    });
  });
}
