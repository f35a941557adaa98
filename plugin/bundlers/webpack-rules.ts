// Puts the plugin's passes among the loaders of each module that may be code.
import { isAbsolute, resolve } from "node:path";
import { createRollupPlugin, type UnpluginBuildContext, type UnpluginOptions } from "unplugin";
import { fileOf, kindOf, SCRIPT_EXTENSION } from "../module/files.js";
import { isOffLimits } from "../module/selection.js";
import type { Host, TransformModule, Warning } from "../module/transform.js";
import type { PluginOptions } from "../options.js";
import { DIST_DIR } from "../runtime.js";
import { createPasses } from "./passes.js";
import { probesPlugin } from "./probes.js";
import { PLUGIN_NAME } from "./transform-plugin.js";
import { compilerOf, composeMaps, idOf, isText, PASS_LOADER, toError } from "./webpack-loaders.js";
import type { Pass } from "./webpack-pass.js";
import type { LoaderContext, WebpackCompiler } from "./webpack-types.js";

/** The `this` of a transform hook. */
interface HookContext {
  loader: LoaderContext;
  warn(warning: Warning): void;
}

const loaderOf = (context: UnpluginBuildContext) => (context as unknown as HookContext).loader;

function toPass(plugin: UnpluginOptions, host: Host): Pass {
  // Told of no version of Rollup, unplugin applies the filters itself.
  const { transform } = createRollupPlugin(() => plugin)() as { transform: unknown };
  const { handler } = transform as {
    handler(this: HookContext, code: string, id: string): ReturnType<TransformModule>;
  };
  return (loader, source, inputMap) => {
    if (isText(loader)) return undefined;
    host.dropsMaps = loader.sourceMap === false;
    const warn = (warning: Warning) => loader.emitWarning(toError(warning));
    const result = handler.call({ loader, warn }, source.toString(), idOf(loader));
    return result && { code: result.code, map: composeMaps(result.map, inputMap) ?? inputMap };
  };
}

/**
 * Notes each file that is asked for as `loader!./page.ejs`. Such a loader may stand down when it
 * is not the only one, as html-webpack-plugin 5's does. Vue's requests start with `-!`.
 */
function trackTemplates(compiler: WebpackCompiler): Set<string> {
  const templates = new Set<string>();
  compiler.hooks.normalModuleFactory.tap(PLUGIN_NAME, ({ hooks }) => {
    hooks.beforeResolve.tap(PLUGIN_NAME, ({ request, context }) => {
      const start = request.lastIndexOf("!") + 1;
      if (start === 0 || /^-?!|!=!/.test(request)) return;
      const id = resolve(context, request.slice(start));
      if (kindOf(id) === "other") templates.add(fileOf(id));
    });
  });
  return templates;
}

/** @param polyfills Asked once the build has started. */
export function addRules(
  compiler: WebpackCompiler,
  options: PluginOptions,
  host: Host,
  polyfills: () => boolean,
): void {
  const templates = trackTemplates(compiler);
  // A `data:` URL is some plugin's shim.
  const mayBeCode = (id: string) =>
    isAbsolute(id) && !isOffLimits(id) && !templates.has(fileOf(id));
  const { rules } = compiler.options.module;

  function addRule(plugin: UnpluginOptions, takes: (id: string) => boolean = () => true) {
    const loader = {
      loader: resolve(DIST_DIR, PASS_LOADER),
      options: { pass: toPass(plugin, host) },
      // The bundler finds options by this name. It must be the same in each run, for the cache.
      ident: `keepctx-${rules.length}`,
    };
    rules.unshift({
      enforce: plugin.enforce,
      use({ resource, resourceQuery }: { resource?: string; resourceQuery?: string }) {
        const id = fileOf(resource ?? "") + (resourceQuery ?? "");
        const isTaken = mayBeCode(id) && takes(id) && (plugin.transformInclude?.(id) ?? true);
        return isTaken ? [loader] : [];
      },
    });
  }

  const { early, late } = createPasses(options, host, {
    compilerOf: (_id, context) => compilerOf(loaderOf(context)),
  });
  addRule(early, (id) => kindOf(id) === "script" || SCRIPT_EXTENSION.test(id));
  addRule(late);
  if (options.polyfill) addRule(probesPlugin(polyfills), polyfills);
}
