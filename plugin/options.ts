import {
  refuseOption,
  refuseUnknownOptions,
  resolveOptions,
  TRANSFORMER_OPTIONS,
  type TransformerOptions,
} from "../transform/internal.js";
import { printWarning, withCode, type Voice } from "./voice.js";

/** Matched against a file's path. A relative glob starts at the project's root. */
export type Patterns = string | RegExp | (string | RegExp)[];

type StringFilter = Patterns | { include?: Patterns; exclude?: Patterns };

/** A hook filter, or a list of Rolldown's filter expressions. */
export type HookFilter =
  | { id?: StringFilter; code?: StringFilter; moduleType?: string[] | { include?: string[] } }
  // Rolldown's types are no dependency.
  | { kind: "include" | "exclude"; expr: any }[];

/** The options of `keepctx/loader`. */
export interface LoaderOptions extends TransformerOptions, Voice {
  /** Only these files are transformed. */
  include?: Patterns;
  /** These files are not transformed, even if they are included. */
  exclude?: Patterns;
  /**
   * Whether to give the bundler source maps.
   * @default true
   */
  sourcemap?: boolean;
}

/** The options of each member of `keepctxPlugin`. */
export interface PluginOptions extends LoaderOptions {
  /** In browser builds, load `keepctx/polyfill` first, and stand in for `node:async_hooks`. */
  polyfill?: boolean;
  /** Replaces the filter of the transform hook: https://unplugin.unjs.io/guide/#filters */
  transformFilter?: HookFilter;
  /** Tells whether to look at a module. `transformFilter` is faster in native bundlers. */
  transformInclude?: (id: string) => boolean;
}

type Check = [expected: string, test: (value: unknown) => boolean];

const isObject = (value: unknown) =>
  typeof value === "object" && value !== null && !(value instanceof RegExp);

const isPattern = (value: unknown) =>
  value instanceof RegExp || (typeof value === "string" && value !== "");

/** An array is a list of Rolldown's filter expressions. */
function isHookFilter(value: unknown): boolean {
  if (Array.isArray(value)) return value.every(isObject);
  const isKnown = (key: string) => ["id", "code", "moduleType"].includes(key);
  return isObject(value) && Object.keys(value!).every(isKnown);
}

const FLAG: Check = ["true or false", (value) => typeof value === "boolean"];
const PATTERNS: Check = [
  "a glob, a regular expression or an array of them",
  (value) => [value].flat().every(isPattern),
];

/** What the loader takes, beside the transform's options. */
export const LOADER_CHECKS = { include: PATTERNS, exclude: PATTERNS, sourcemap: FLAG };

/** What a plugin takes, beside the transform's options. */
export const PLUGIN_CHECKS: Record<string, Check> = {
  ...LOADER_CHECKS,
  polyfill: FLAG,
  transformFilter: ["a hook filter such as { id: /\\.ts$/ }", isHookFilter],
  transformInclude: ["a function", (value) => typeof value === "function"],
};

/** A bundler skips such a key, and the filter then takes every file. Such a build has always passed. */
export function warnOfUnknownFilterKeys(options: PluginOptions): void {
  const { id, code } = (options.transformFilter ?? {}) as Record<string, unknown>;
  const keys = [id, code].flatMap((each) =>
    isObject(each) && !Array.isArray(each) ? Object.keys(each!) : [],
  );
  for (const key of keys.filter((each) => each !== "include" && each !== "exclude")) {
    const message = `transformFilter has the unknown key ${JSON.stringify(key)}, which does nothing. Write include or exclude.`;
    printWarning(withCode({ code: "KEEPCTX_BAD_OPTION", message }));
  }
}

/** Throws `KEEPCTX_BAD_OPTION` for an option that is unknown, or has the wrong type. */
export function checkOptions(options: LoaderOptions, checks: Record<string, Check>): void {
  if (!isObject(options) || Array.isArray(options)) refuseOption("options", "an object", options);
  refuseUnknownOptions(options, [...TRANSFORMER_OPTIONS, ...Object.keys(checks)]);
  for (const [name, value] of Object.entries(options)) {
    const check = checks[name];
    if (check && value !== undefined && !check[1](value)) refuseOption(name, check[0], value);
  }
  resolveOptions(transformerOptions(options));
}

/** The options that are for the transform itself. */
export const transformerOptions = (options: LoaderOptions): TransformerOptions =>
  Object.fromEntries(Object.entries(options).filter(([key]) => TRANSFORMER_OPTIONS.includes(key)));
