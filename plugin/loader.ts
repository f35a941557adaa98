// The transform as a webpack loader, for bundlers that take no plugins: Turbopack, above all.
import remapping, { type SourceMapInput } from "@jridgewell/remapping";
import { getTransformFilter } from "../transform/index.js";
import { checkOptions, LOADER_CHECKS, transformerOptions, type LoaderOptions } from "./options.js";
import { plainSpecifier } from "./runtime.js";
import { transformModule, type Host, type Warning } from "./module/transform.js";

export type { LoaderOptions as KeepctxLoaderOptions };

/** The part of webpack's loader context that Turbopack has too. */
interface LoaderContext {
  resourcePath: string;
  resourceQuery?: string;
  rootContext?: string;
  sourceMap?: boolean;
  getOptions(): LoaderOptions;
  emitWarning(warning: Error): void;
  callback(error: null, code: string, map?: unknown): void;
}

export default function keepctxLoader(this: LoaderContext, code: string, inputMap?: unknown): void {
  const options = this.getOptions();
  checkOptions(options, LOADER_CHECKS);
  // A loader has no hook filter, and the work on a module starts by reading from disk.
  const filter = getTransformFilter(transformerOptions(options));
  if (!filter.code.test(code)) return this.callback(null, code, inputMap);

  const host: Host = {
    root: this.rootContext ?? process.cwd(),
    helperFrom: plainSpecifier,
    presumesCommonJs: true,
  };
  const warn = (warning: Warning) =>
    this.emitWarning(Object.assign(new Error(warning.message), warning));
  const id = this.resourcePath + (this.resourceQuery ?? "");
  const sourcemap = options.sourcemap ?? this.sourceMap;

  const result = transformModule(code, id, { ...options, sourcemap }, host, warn);
  if (!result) return this.callback(null, code, inputMap);
  const maps = [result.map, inputMap] as SourceMapInput[];
  this.callback(
    null,
    result.code,
    result.map && inputMap ? remapping(maps, () => null) : result.map,
  );
}
