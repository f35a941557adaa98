// Bun's bundler. Its types are no dependency, so the little that is used of it is typed here.
import { readFileSync } from "node:fs";
import { joinPeers } from "../module/peers.js";
import { textImportsOf } from "../module/text-imports.js";
import type { PluginOptions } from "../options.js";
import { plainSpecifier } from "../runtime.js";
import { createStep, isScript, loaderFor, type Module, type Step } from "./esbuild-steps.js";
import { createHost } from "./host.js";
import { refuseBuild, refusePolyfill } from "./refusal.js";
import { PLUGIN_NAME } from "./transform-plugin.js";
import { LIBRARY, printWarning } from "../voice.js";

interface Config {
  loader?: Record<string, string>;
  sourcemap?: boolean | string;
}

interface Builder {
  /** `Bun.plugin` gives none. */
  config?: Config;
  onEnd?(listener: () => void): void;
  onLoad(
    options: { filter: RegExp; namespace: string },
    load: (file: { path: string; loader: string }) => object | undefined,
  ): void;
}

const BUILDS = Symbol.for("keepctx.bun.v1");

/** The steps of all the keepctx plugins in a build, also of other installed copies. */
function stepsOf(builder: Builder, config: Config): Step[] {
  const builds = ((globalThis as { [BUILDS]?: WeakMap<object, Step[]> })[BUILDS] ??= new WeakMap());
  if (!builds.has(config)) builds.set(config, []);
  // The config is the user's own object, which may go to another build next.
  builder.onEnd?.(() => void builds.delete(config));
  return builds.get(config)!;
}

function transformFiles(builder: Builder, config: Config, steps: Step[]) {
  const texts = new Set<string>();
  builder.onLoad({ filter: /./, namespace: "file" }, ({ path, loader }) => {
    if (texts.has(path) || !isScript(loaderFor(path, config.loader))) return undefined;
    const contents = readIfThere(path);
    for (const text of textImportsOf(contents, path)) texts.add(text);
    const module: Module = { path, suffix: "", contents, warnings: [], watchFiles: [] };
    const isChanged = steps.map((step) => step(module)).includes(true);
    for (const { text } of module.warnings) printWarning(text);
    return isChanged ? { contents: module.contents, loader } : undefined;
  });
}

/** A build may keep its files in memory. */
function readIfThere(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

/** The plugin for `Bun.build`. */
export function bunPlugin(options: PluginOptions) {
  if (options.polyfill) refusePolyfill("Bun", options);
  function setup(builder: Builder) {
    const { config } = builder;
    if (!config) {
      const remedy = options[LIBRARY]
        ? "Take it out of Bun.plugin"
        : 'For Bun\'s runtime, preload "keepctx/register"';
      refuseBuild("This plugin is for Bun.build", remedy);
    }
    const dropsMaps = !config.sourcemap || config.sourcemap === "none";
    const steps = stepsOf(builder, config);
    const peers = joinPeers(steps, options);
    steps.push(createStep(options, createHost({ helperFrom: plainSpecifier, dropsMaps, peers })));
    // Bun gives a file to the first plugin that answers, so that one runs the later ones too.
    if (steps.length === 1) transformFiles(builder, config, steps);
  }
  return { name: options[LIBRARY] ?? PLUGIN_NAME, setup };
}
