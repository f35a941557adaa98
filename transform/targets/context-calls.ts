// Finds the callbacks of a context's `run` and `call`. Other things have methods of those names, so
// what is found here is only rewritten: it brings no import and no warning.
import type { CallExpression } from "acorn";
import type { Settings } from "../options.js";
import { isFunction, unwrap, type Node } from "../parse/ast.js";
import type { Parsed } from "../parse/parsed.js";
import type { Resolve } from "./bindings.js";
import { ASYNC_FUNCTION, CONTEXT_CALL, wordsPattern } from "./filter.js";
import { createContextTest } from "./receivers.js";
import { findWrapperUses } from "./wrappers.js";

const METHODS = new Set(["run", "call"]);

export const CONTEXT_METHOD = wordsPattern(METHODS);

export const mayHaveContextCall = (code: string, { seeksContextCalls }: Settings): boolean =>
  seeksContextCalls &&
  ASYNC_FUNCTION.test(code) &&
  CONTEXT_METHOD.test(code) &&
  CONTEXT_CALL.test(code);

export function findContextCallbacks(code: string, parsed: Parsed, resolve: Resolve): Node[] {
  const isContext = createContextTest(resolve);

  function mayEnterContext(method: string, call: CallExpression): boolean {
    const callback = call.arguments[1] && unwrap(call.arguments[1]);
    if (!callback) return false;
    if (isFunction(callback) && callback.async) return true;
    if (method === "call") return call.arguments.length === 2 && isContext(call.callee);
    return unwrap(call.callee).type === "MemberExpression" || isContext(call.callee);
  }

  return findWrapperUses(code, parsed, METHODS, resolve)
    .filter(({ wrapper, direct }) => mayEnterContext(wrapper, direct!))
    .map(({ direct }) => direct!.arguments[1]!);
}
