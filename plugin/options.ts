import type { TransformHookFilter } from "unplugin";
import type { TopLevelFilterExpression } from "unplugin/utils/filter";
import {
  refuseOption,
  refuseUnknownOptions,
  resolveOptions,
  type TransformerOptions,
} from "../transform/options.js";

export interface PluginOptions extends TransformerOptions {
  /** Replaces the filter of the transform hook: https://unplugin.unjs.io/guide/#filters */
  transformFilter?: TransformHookFilter | TopLevelFilterExpression[];
  /** Tells whether to look at a module. `transformFilter` is faster in native bundlers. */
  transformInclude?: (id: string) => boolean;
  /**
   * Whether to give the bundler source maps.
   * @default true
   */
  sourcemap?: boolean;
}

const TRANSFORMER_OPTIONS = ["asyncFunctions", "objectDefinitions", "helperModule", "helperName"];

const isBoolean = (value: unknown) => typeof value === "boolean";

const CHECKS: Record<string, [expected: string, test: (value: unknown) => boolean]> = {
  transformFilter: ["a hook filter such as { id: /\\.ts$/ }", isHookFilter],
  transformInclude: ["a function", (value) => typeof value === "function"],
  sourcemap: ["true or false", isBoolean],
};

export function checkOptions(options: PluginOptions): void {
  if (!isObject(options) || Array.isArray(options)) refuseOption("options", "an object", options);
  refuseUnknownOptions(options, [...TRANSFORMER_OPTIONS, ...Object.keys(CHECKS)]);
  for (const [name, value] of Object.entries(options)) {
    const [expected, test] = CHECKS[name] ?? [];
    if (value !== undefined && test && !test(value)) refuseOption(name, expected!, value);
  }
  resolveOptions(transformerOptions(options));
}

export const transformerOptions = (options: PluginOptions): TransformerOptions =>
  Object.fromEntries(Object.entries(options).filter(([key]) => TRANSFORMER_OPTIONS.includes(key)));

function isObject(value: unknown): boolean {
  return typeof value === "object" && value !== null && !(value instanceof RegExp);
}

/** An array is a list of Rolldown's filter expressions. */
function isHookFilter(value: unknown): boolean {
  if (Array.isArray(value)) return value.every(isObject);
  const isKnown = (key: string) => ["id", "code", "moduleType"].includes(key);
  return isObject(value) && Object.keys(value!).every(isKnown);
}
