// Looks for a sign that a method is a context's. Every function has a `call`, and Meteor, tapable
// and others have a `callAsync`. Rewriting what they are given is harmless, but a warning is not.
import { lastName, unwrap, type Node } from "../parse/ast.js";
import type { Resolve } from "./bindings.js";

/** `ctx`, `userContext`, `createContext`, `defaultNamespace`, `./context.js` */
export const CONTEXT_NAME = /(ctx|contexts?|namespace)(\.\w+)?$/i;

const METHOD = /^(run|call|callAsync)$/;

/** The test takes a context, or one of its methods. */
export function createContextTest(resolve: Resolve): (reference: Node) => boolean {
  const verdicts = new Map<object, boolean>();

  function isContext(reference: Node): boolean {
    const node = unwrap(reference);
    if (node.type === "CallExpression") {
      const callee = unwrap(node.callee);
      const isLookUp = callee.type === "MemberExpression" && lastName(callee) === "get";
      return isContext(isLookUp ? callee.object : callee);
    }
    if (node.type === "MemberExpression" && METHOD.test(lastName(node) ?? "")) {
      return isContext(node.object);
    }
    return CONTEXT_NAME.test(lastName(node) ?? "") || comesFromContext(node);
  }

  function comesFromContext(node: Node): boolean {
    const binding = resolve(node);
    if (!binding) return false;
    if (!verdicts.has(binding)) {
      verdicts.set(binding, false);
      const { source = "", takenFrom, values } = binding;
      const owner = METHOD.test(takenFrom?.key ?? "") && takenFrom!.object;
      const isNamed = CONTEXT_NAME.test(source) || CONTEXT_NAME.test(takenFrom?.key ?? "");
      verdicts.set(binding, isNamed || (owner ? isContext(owner) : values.some(isContext)));
    }
    return verdicts.get(binding)!;
  }

  return isContext;
}
