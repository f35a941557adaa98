import type { YieldExpression } from "acorn";
import type { Editor } from "../editor.js";

/**
 *     yield x    →   scope.resume(yield scope.yield(x))
 *     yield* x   →   scope.resume(yield* scope.watch(x, true))
 */
export function rewriteYield(editor: Editor, node: YieldExpression): void {
  const { scope } = editor;
  if (!node.argument) editor.insert(node.end, ` ${scope}.yield()`);
  else if (node.delegate) editor.wrap(node.argument, `${scope}.watch(`, ",true)");
  else editor.wrap(node.argument, `${scope}.yield(`, ")");
  editor.wrap(node, `${scope}.resume(`, ")");
}
