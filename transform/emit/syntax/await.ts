import type { RewriteOf } from "../../analysis/plan.js";
import type { Editor } from "../editor.js";
import { resumeBeforeClosing } from "./pattern.js";

/**
 *     f(await x)   →   f(scope.resume(await scope.suspend(x)))
 *     await x;     →   await scope.suspend(x), scope.resume();
 *
 * With no result to pass on, the engine need not keep `resume` in a register while it waits.
 */
export function rewriteAwait(
  editor: Editor,
  { node, isStatement, closesIterator }: RewriteOf<"await">,
): void {
  editor.wrap(node.argument, `${editor.method("suspend")}(`, ")");
  if (closesIterator) resumeBeforeClosing(editor, node);
  if (isStatement) editor.wrap(node, "", `,${editor.method("resume")}()`);
  else editor.wrap(node, `${editor.method("resume")}(`, ")");
}
