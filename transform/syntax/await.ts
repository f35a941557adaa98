import type { AwaitExpression } from "acorn";
import type { Editor } from "../editor.js";

/**
 *     await x   →   scope.resume(await scope.suspend(x))
 *
 * In an array pattern or the head of a `for…of`, a rejection closes an iterator before any
 * statement could resume. There `guard` takes the place of `suspend`.
 */
export function rewriteAwait(editor: Editor, node: AwaitExpression, closesIterator: boolean): void {
  const { scope } = editor;
  editor.wrap(node.argument, `${scope}.${closesIterator ? "guard" : "suspend"}(`, ")");
  editor.wrap(node, `${scope}.resume(`, ")");
}
