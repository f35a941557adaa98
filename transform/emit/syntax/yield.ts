import type { RewriteOf } from "../../analysis/plan.js";
import type { Editor } from "../editor.js";
import { resumeBeforeClosing } from "./pattern.js";

/**
 *     yield x    →   scope.resume(yield scope.yield(x))
 *     yield* x   →   scope.resume(yield* scope.watch(x, true))
 */
export function rewriteYield(editor: Editor, { node, closesIterator }: RewriteOf<"yield">): void {
  if (!node.argument) editor.insert(node.end, ` ${editor.method("yield")}()`);
  else if (node.delegate) editor.wrap(node.argument, `${editor.method("watch")}(`, ",true)");
  else editor.wrap(node.argument, `${editor.method("yield")}(`, ")");
  if (closesIterator) resumeBeforeClosing(editor, node);
  editor.wrap(node, `${editor.method("resume")}(`, ")");
}
