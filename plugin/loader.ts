// The transform as a webpack loader, for bundlers that take no plugins: Turbopack, above all.
import { remedyForReactCompiler } from "./bundlers/react-compiler.js";
import { composeMaps, idOf, isText, toError } from "./bundlers/webpack-loaders.js";
import type { LoaderContext } from "./bundlers/webpack-types.js";
import { isDue, joinPeers } from "./module/peers.js";
import { spareComponents } from "./module/react-components.js";
import { createModuleTransform, type Host, type Warning } from "./module/transform.js";
import { checkOptions, LOADER_CHECKS, type LoaderOptions } from "./options.js";
import { plainSpecifier } from "./runtime.js";
import { inVoice } from "./voice.js";

export type { LoaderOptions as KeepctxLoaderOptions };

const told = new Set<string>();

/** Under "all" most components would draw the warning, so only the first one does. */
const once = (warn: (warning: Warning) => void, options: LoaderOptions) => (warning: Warning) => {
  const topic = options.asyncFunctions === "all" ? warning.code : warning.message;
  if (!told.has(topic)) warn(inVoice(warning, options));
  told.add(topic);
};

/** Tells the bundler to give the loader text, not bytes. */
export const raw = false;

/**
 * Rewrites one module. The bundler calls it: name `keepctx/loader` in a rule.
 *
 * @example
 * // next.config.js
 * const loaders = [{ loader: "keepctx/loader", options: { asyncFunctions: "all" } }];
 * export default { turbopack: { rules: { "*.{js,jsx,mjs,cjs,ts,tsx}": { loaders } } } };
 */
export default function keepctxLoader(
  this: LoaderContext<LoaderOptions>,
  code: string,
  inputMap?: unknown,
): void {
  const options = this.getOptions();
  checkOptions(options, LOADER_CHECKS);
  const root = this.rootContext ?? process.cwd();
  const peers = joinPeers(this._compiler ?? this, options, root);
  const warn = (warning: Warning) => {
    if (isDue(warning, peers, this.loaderIndex)) this.emitWarning(toError(warning));
  };
  const remedy = remedyForReactCompiler(this, root);
  const host: Host = {
    root,
    helperFrom: plainSpecifier,
    spare: remedy ? spareComponents(this.resourcePath, remedy, once(warn, options)) : undefined,
  };
  const sourcemap = options.sourcemap ?? this.sourceMap;

  const isFirst = this.loaders?.length === this.loaderIndex! + 1;
  const transform = createModuleTransform({ ...options, sourcemap }, host, () => !isFirst);
  const result = isText(this) ? undefined : transform(code, idOf(this), warn);
  if (result) this.callback(null, result.code, composeMaps(result.map, inputMap));
  else this.callback(null, code, inputMap);
}
