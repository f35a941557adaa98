import { transformError } from "./errors.js";
import type { Node } from "./parse/ast.js";
import {
  anyOf,
  ASYNC_FUNCTION,
  CONTEXT_CALL,
  RUNTIME_IMPORT,
  wordsPattern,
} from "./targets/filter.js";

/** The options of `createTransformer`, which every plugin takes too. */
export interface TransformerOptions {
  /** More functions whose async arguments are rewritten. Their calls stay as they are. */
  wrappers?: string[];
  /**
   * `"all"` for every async function. A list replaces the default wrappers, and each of their
   * calls gains the argument `1`, as in unctx.
   * @default ["withAsyncContext", "callAsync"]
   */
  asyncFunctions?: string[] | "all";
  /** Wrappers that take an object, and the keys to rewrite in it: `{ definePage: ["setup"] }`. */
  objectDefinitions?: Record<string, string[]>;
  /**
   * Where emitted code imports its helper from. When it is set, every rewritten function does.
   * @default "keepctx"
   */
  helperModule?: string;
  /**
   * The name under which `helperModule` exports keepctx's `executeAsync`.
   * @default "executeAsync"
   */
  helperName?: string;
}

export interface Settings {
  all: boolean;
  /** Code that does not match never needs a change. */
  candidate: RegExp;
  /** Matches the name of any wrapper. */
  wrapperName: RegExp;
  /** Whether a context's `run` and `call` select functions. They do where its `callAsync` does. */
  seeksContextCalls: boolean;
  wrappers: Set<string>;
  asyncFunctions: Set<string>;
  objectDefinitions: Map<string, string[]>;
  helperModule: string;
  helperName: string;
  /** The user chose the helper, so it may be the wrong one. */
  doubtsHelper: boolean;
  /** Which functions import the helper, where their file allows it. The rest ask `globalThis`. */
  importers: "none" | "wrapped" | "all";
  /** Whether code that shows no module system gets an `import` all the same. */
  presumesModule: boolean;
  /** The code will be published, so it says nothing of how an app is built. */
  buildsLibrary: boolean;
  /** False only in a host that is known to run each module as it is given. */
  mayBeBundled: boolean;
  /** Gives the nodes that a later tool needs as they are, with all that is in them. */
  spare?(code: string, program: Node, roots: Node[], exempt: Set<Node>): Node[];
}

export const TRANSFORMER_OPTIONS = [
  "wrappers",
  "asyncFunctions",
  "objectDefinitions",
  "helperModule",
  "helperName",
];
/** unctx's users hand one object to both the plugin and the transformer. */
const PLUGIN_OPTIONS = ["transformInclude", "transformFilter", "sourcemap"];

/** Under the alias `"unctx": "npm:keepctx"`, no package called keepctx can be imported. */
export const PACKAGE_NAME = /[\\/]node_modules[\\/]unctx[\\/]dist[\\/][^\\/]+$/.test(
  import.meta.url,
)
  ? "unctx"
  : "keepctx";

const HELPER_NAME = "executeAsync";

export function resolveOptions(options: TransformerOptions = {}): Settings {
  if (!isRecord(options)) refuseOption("options", "an object", options);
  refuseUnknownOptions(options, TRANSFORMER_OPTIONS, PLUGIN_OPTIONS);
  const {
    wrappers = [],
    asyncFunctions = ["withAsyncContext", "callAsync"],
    objectDefinitions = {},
    helperModule = PACKAGE_NAME,
    helperName = HELPER_NAME,
  } = options;

  if (!isListOf(wrappers, isName)) {
    refuseOption("wrappers", "an array of names without dots", wrappers);
  }
  const all = asyncFunctions === "all";
  if (!all && !isListOf(asyncFunctions, isName)) {
    refuseOption("asyncFunctions", '"all" or an array of names without dots', asyncFunctions);
  }
  if (!all && asyncFunctions.join() === "all") {
    refuseOption("asyncFunctions", 'the string "all" for every function', asyncFunctions);
  }
  const isDefinition = ([name, keys]: [string, unknown]) => isName(name) && isListOf(keys, isText);
  if (!isRecord(objectDefinitions) || !Object.entries(objectDefinitions).every(isDefinition)) {
    refuseOption("objectDefinitions", 'like { definePage: ["setup"] }', objectDefinitions);
  }
  if (!isText(helperModule)) refuseOption("helperModule", "a module specifier", helperModule);
  if (!isName(helperName)) refuseOption("helperName", "the name of an export", helperName);

  const listed = all ? wrappers : [...wrappers, ...asyncFunctions];
  // A bare name counts, not only a call: `import { withAsyncContext as wrap }` has none.
  const wrapperName = wordsPattern([...listed, ...Object.keys(objectDefinitions)]);
  const seeksContextCalls = !all && listed.includes("callAsync");
  const namesHelper = options.helperModule !== undefined || options.helperName !== undefined;
  return {
    all,
    candidate: all
      ? ASYNC_FUNCTION
      : anyOf([wrapperName, ...(seeksContextCalls ? [CONTEXT_CALL, RUNTIME_IMPORT] : [])]),
    wrapperName,
    seeksContextCalls,
    wrappers: new Set(wrappers),
    asyncFunctions: new Set(all ? [] : asyncFunctions),
    objectDefinitions: new Map(Object.entries(objectDefinitions)),
    helperModule,
    helperName,
    doubtsHelper: helperModule !== PACKAGE_NAME || helperName !== HELPER_NAME,
    importers: namesHelper ? "all" : "wrapped",
    presumesModule: namesHelper,
    buildsLibrary: false,
    mayBeBundled: true,
  };
}

export function refuseUnknownOptions(options: object, known: string[], ignored: string[] = []) {
  const unknown = Object.keys(options).find(
    (key) => !known.includes(key) && !ignored.includes(key),
  );
  if (unknown === undefined) return;
  throw transformError(
    "KEEPCTX_BAD_OPTION",
    `Unknown option ${JSON.stringify(unknown)}. The options are ${known.join(", ")}.`,
  );
}

export function refuseOption(name: string, expected: string, value: unknown): never {
  throw transformError("KEEPCTX_BAD_OPTION", `${name} must be ${expected}, not ${show(value)}.`);
}

function show(value: unknown): string {
  if (ArrayBuffer.isView(value)) return "bytes";
  try {
    return JSON.stringify(value) ?? typeof value;
  } catch {
    return typeof value;
  }
}

const isRecord = (value: unknown): boolean =>
  Object.prototype.toString.call(value) === "[object Object]";

const isText = (value: unknown): boolean => typeof value === "string" && value !== "";

const isName = (value: unknown): boolean =>
  typeof value === "string" && /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(value);

const isListOf = (value: unknown, isItem: (item: unknown) => boolean): boolean =>
  Array.isArray(value) && value.every(isItem);
