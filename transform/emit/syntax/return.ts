import type { ReturnStatement } from "acorn";
import type { RewriteOf } from "../../analysis/plan.js";
import type { Editor } from "../editor.js";

/**
 *     return x   →   return scope.return(x)
 *
 * An async generator awaits what it returns, so there it is `scope.yield(x)`.
 */
export function rewriteReturned(
  editor: Editor,
  { node, isAwaited }: RewriteOf<"returned value">,
): void {
  if (node.type === "SequenceExpression") editor.wrap(node, "(", ")");
  editor.wrap(node, `${editor.method(isAwaited ? "yield" : "return")}(`, ")");
}

/**
 * In an async generator the engine awaits nothing here, but TypeScript 5.9's lowering does.
 *
 *     return   →   { scope.suspend(); return }
 */
export function rewriteBareReturn(editor: Editor, node: ReturnStatement): void {
  editor.wrap(node, `{${editor.method("suspend")}();`, "}");
}
