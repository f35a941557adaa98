import type { AwaitExpression } from "acorn";
import type { Editor } from "../editor.js";

interface Place {
  /**
   * In an array pattern or the head of a `for…of`, a rejection closes an iterator before any
   * statement could resume. There `guard` takes the place of `suspend`.
   */
  closesIterator: boolean;
  /** With no result to pass on, the engine need not keep `resume` in a register while it waits. */
  isStatement: boolean;
}

/**
 *     f(await x)   →   f(scope.resume(await scope.suspend(x)))
 *     await x;     →   await scope.suspend(x), scope.resume();
 */
export function rewriteAwait(editor: Editor, node: AwaitExpression, place: Place): void {
  editor.wrap(node.argument, `${editor.method(place.closesIterator ? "guard" : "suspend")}(`, ")");
  if (place.isStatement) editor.wrap(node, "", `,${editor.method("resume")}()`);
  else editor.wrap(node, `${editor.method("resume")}(`, ")");
}
