import type { Program } from "acorn";
import { contains, isFunction, unwrap, walk, type FunctionNode } from "../parse/ast.js";

/**
 * Whether `target` awaits a call of a parameter, its own or an outer one. That is how a library runs
 * its user's code, which another build rewrites, or none.
 */
export function awaitsCallback(program: Program, target: FunctionNode): boolean {
  const parameters = new Set<string>();
  let found = false;
  walk(program, {
    enter(node) {
      const isAround = contains(node, target);
      if (found || !(isAround || contains(target, node))) return false;
      if (isFunction(node)) {
        if (!isAround) return false;
        for (const param of node.params)
          if (param.type === "Identifier") parameters.add(param.name);
      } else if (node.type === "AwaitExpression" && !isAround) {
        const call = unwrap(node.argument);
        const callee = call.type === "CallExpression" ? unwrap(call.callee) : undefined;
        found = callee?.type === "Identifier" && parameters.has(callee.name);
      }
      return true;
    },
  });
  return found;
}
