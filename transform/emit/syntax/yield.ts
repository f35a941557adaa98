import type { YieldExpression } from "acorn";
import type { Editor } from "../editor.js";

/**
 *     yield x    →   scope.resume(yield scope.yield(x))
 *     yield* x   →   scope.resume(yield* scope.watch(x, true))
 */
export function rewriteYield(editor: Editor, node: YieldExpression): void {
  if (!node.argument) editor.insert(node.end, ` ${editor.method("yield")}()`);
  else if (node.delegate) editor.wrap(node.argument, `${editor.method("watch")}(`, ",true)");
  else editor.wrap(node.argument, `${editor.method("yield")}(`, ")");
  editor.wrap(node, `${editor.method("resume")}(`, ")");
}
