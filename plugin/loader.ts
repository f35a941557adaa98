// The transform as a webpack loader, for bundlers that take no plugins: Turbopack, above all.
import remapping, { type SourceMapInput } from "@jridgewell/remapping";
import { checkOptions, LOADER_CHECKS, type LoaderOptions } from "./options.js";
import { isDue, joinPeers } from "./module/peers.js";
import { plainSpecifier } from "./runtime.js";
import { createModuleTransform, type Host, type Warning } from "./module/transform.js";

export type { LoaderOptions as KeepctxLoaderOptions };

/** The part of webpack's loader context that Turbopack has too. */
interface LoaderContext {
  resourcePath: string;
  resourceQuery?: string;
  rootContext?: string;
  sourceMap?: boolean;
  loaders?: unknown[];
  loaderIndex?: number;
  /** Turbopack has none. */
  _compiler?: object;
  getOptions(): LoaderOptions;
  emitWarning(warning: Error): void;
  callback(error: null, code: string, map?: unknown): void;
}

export default function keepctxLoader(this: LoaderContext, code: string, inputMap?: unknown): void {
  const options = this.getOptions();
  checkOptions(options, LOADER_CHECKS);
  const host: Host = {
    root: this.rootContext ?? process.cwd(),
    helperFrom: plainSpecifier,
  };
  const peers = joinPeers(this._compiler ?? this, options);
  const warn = (warning: Warning) => {
    if (!isDue(warning, peers, this.loaderIndex)) return;
    this.emitWarning(Object.assign(new Error(warning.message), warning));
  };
  const id = this.resourcePath + (this.resourceQuery ?? "");
  const sourcemap = options.sourcemap ?? this.sourceMap;

  const isFirst = this.loaders?.length === this.loaderIndex! + 1;
  const transform = createModuleTransform({ ...options, sourcemap }, host, () => !isFirst);
  const result = transform(code, id, warn);
  if (!result) return this.callback(null, code, inputMap);
  const maps = [result.map, inputMap] as SourceMapInput[];
  this.callback(
    null,
    result.code,
    result.map && inputMap ? remapping(maps, () => null) : result.map,
  );
}
