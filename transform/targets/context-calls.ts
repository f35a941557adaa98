// Finds the callbacks of a context's `run` and `call`. Other things have methods of those names, so
// what is found here is only rewritten: it brings no warning, and no import of its own accord.
import type { CallExpression } from "acorn";
import type { Settings } from "../options.js";
import { isFunction, lastName, unwrap, type Node } from "../parse/ast.js";
import type { Parsed } from "../parse/parsed.js";
import type { Resolve } from "./bindings.js";
import { ASYNC_FUNCTION, CONTEXT_CALL, RUNTIME_IMPORT, wordsPattern } from "./filter.js";
import { CONTEXT_NAME, createContextTest } from "./receivers.js";
import { findWrapperUses } from "./wrappers.js";

const METHODS = new Set(["run", "call"]);

export const CONTEXT_METHOD = wordsPattern(METHODS);

/** Captures the `user` of `user = createContext(…)`. Starting at the word keeps the search quick. */
const MADE_CONTEXT = /(?:create|get)Context\b(?<=([\w$#]+)\s*(?::[^=;\n]*)?=\s*[\w$.]+)/g;

/** A method that is taken from a context, or called on one that has no name. */
const UNOWNED_METHOD = /[{,]\s*(run|call)\s*[:,}]|\)\.(run|call)\b/;

/** By the text, because resolving the owner of every `call` takes a parse of the whole module. */
const contextsMadeIn = (code: string): string[] =>
  Array.from(code.matchAll(MADE_CONTEXT), (match) => match[1]!);

export function mayHaveContextCall(code: string, { seeksContextCalls }: Settings): boolean {
  if (!seeksContextCalls || !CONTEXT_METHOD.test(code) || !ASYNC_FUNCTION.test(code)) return false;
  if (CONTEXT_CALL.test(code)) return true;
  if (!RUNTIME_IMPORT.test(code)) return false;
  if (UNOWNED_METHOD.test(code)) return true;
  const made = contextsMadeIn(code);
  return made.length > 0 && new RegExp(`(${wordsPattern(made).source})[?!]?\\.call\\b`).test(code);
}

export function findContextCallbacks(code: string, parsed: Parsed, resolve: Resolve): Node[] {
  const isContext = createContextTest(resolve);
  const made = new Set(RUNTIME_IMPORT.test(code) ? contextsMadeIn(code) : []);

  function mayEnterContext(method: string, call: CallExpression): boolean {
    const callback = call.arguments[1] && unwrap(call.arguments[1]);
    if (!callback) return false;
    if (isFunction(callback) && callback.async) return true;
    const callee = unwrap(call.callee);
    if (callee.type !== "MemberExpression") return isContext(callee);
    const isThunk = callback.type === "ArrowFunctionExpression" && callback.params.length === 0;
    if (method === "run" || isThunk) return true;
    const object = unwrap(callee.object);
    if (object.type === "CallExpression") return isContext(object);
    const owner = lastName(object) ?? "";
    return CONTEXT_NAME.test(owner) || made.has(owner);
  }

  return findWrapperUses(code, parsed, METHODS, resolve)
    .filter(({ wrapper, direct }) => mayEnterContext(wrapper, direct!))
    .map(({ direct }) => direct!.arguments[1]!);
}
