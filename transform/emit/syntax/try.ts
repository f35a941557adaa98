import type { TryStatement } from "acorn";
import type { Shelter } from "../../analysis/plan.js";
import type { Range } from "../../parse/ast.js";
import type { Editor } from "../editor.js";

/** What stands before a block that a `finally` will follow. */
export const OPEN: Record<Shelter, string> = { try: "try", catch: "try{throw 0}catch" };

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
    // Metro takes an import for optional only if the nearest block is that of a `try`.
    editor.wrap(block, "{try", `finally{${resume}}}`);
  } else if (handler) {
    editor.insert(handler.body.start + 1, resume);
  }
  if (finalizer) editor.insert(finalizer.start + 1, resume);
}

/**
 *     statement   →   try { statement } finally { scope.resume() }
 */
export function resumeAfter(editor: Editor, statement: Range, shelter: Shelter): void {
  editor.wrap(statement, `${OPEN[shelter]}{`, `}finally{${editor.method("resume")}()}`);
}
