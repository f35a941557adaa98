import type { Program } from "acorn";
import { isFunction, mentions, unwrap, walk, type FunctionNode, type Node } from "../parse/ast.js";

/**
 * The functions that await a call of a parameter, their own or an outer one. That is how a library
 * runs its user's code, which another build rewrites, or none.
 */
export function findCallbackRunners(code: string, program: Program): Set<FunctionNode> {
  const hasAwait = mentions(code, /\bawait\b/);
  const runners = new Set<FunctionNode>();
  const enclosing: FunctionNode[] = [];

  const isParameter = (node: Node) =>
    node.type === "Identifier" &&
    enclosing.some(({ params }) =>
      params.some((param) => param.type === "Identifier" && param.name === node.name),
    );

  walk(program, {
    enter(node) {
      if (!hasAwait(node)) return false;
      if (isFunction(node)) enclosing.push(node);
      const awaited = node.type === "AwaitExpression" ? unwrap(node.argument) : undefined;
      if (awaited?.type === "CallExpression" && isParameter(unwrap(awaited.callee))) {
        runners.add(enclosing.at(-1)!);
      }
      return true;
    },
    leave(node) {
      if (node === enclosing.at(-1)) enclosing.pop();
    },
  });
  return runners;
}
