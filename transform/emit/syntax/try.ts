import type { TryStatement } from "acorn";
import type { Range } from "../../parse/ast.js";
import type { Editor } from "../editor.js";

/**
 * A rejection skips `resume`, so each place where it can land resumes first.
 *
 *     catch (e) { … }   →   catch (e) { scope.resume(); … }
 *     finally { … }     →   finally { scope.resume(); … }
 *
 * A catch pattern runs getters and defaults before its block, so the `try` block resumes for it.
 */
export function rewriteTry(editor: Editor, { block, handler, finalizer }: TryStatement): void {
  const resume = `${editor.method("resume")}();`;
  if (handler?.param && handler.param.type !== "Identifier") {
    resumeAfter(editor, block);
    editor.wrap(block, "{", "}");
  } else if (handler) {
    editor.insert(handler.body.start + 1, resume);
  }
  if (finalizer) editor.insert(finalizer.start + 1, resume);
}

/**
 *     statement   →   try { statement } finally { scope.resume() }
 */
export function resumeAfter(editor: Editor, statement: Range): void {
  editor.wrap(statement, "try{", `}finally{${editor.method("resume")}()}`);
}
