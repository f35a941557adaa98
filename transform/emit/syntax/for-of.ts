import type { ForOfStatement } from "acorn";
import type { RewriteOf } from "../../analysis/plan.js";
import { boundNames } from "../../parse/ast.js";
import type { Editor } from "../editor.js";
import { OPEN, resumeAfter } from "./try.js";

/**
 * The loop stays native. It is suspended whenever the engine has control, and resumed in its body.
 *
 *     for await (const x of items) body
 *
 *     try {
 *       for await (const x of scope.watch(items))
 *         try { scope.resume(); body } finally { scope.suspend() }
 *     } finally { scope.resume() }
 */
export function rewriteForAwait(
  editor: Editor,
  { node: loop, labelled, shelter }: RewriteOf<"for await">,
): void {
  const { left, right, body } = loop;
  const openBody = `${OPEN[shelter]}{${editor.method("resume")}();`;
  const closeBody = `}finally{${editor.method("suspend")}()}`;
  const target = left.type === "VariableDeclaration" ? left.declarations[0]!.id : left;

  editor.wrap(right, `${editor.method("watch")}(`, ")");
  if (target.type === "Identifier") {
    editor.wrap(body, openBody, closeBody);
  } else {
    moveTargetIntoBody(editor, loop, openBody, closeBody);
  }
  resumeAfter(editor, labelled, shelter);
}

/**
 * A rejection in the target closes the iterator, which runs the program's code.
 *
 *     for (const { a = await x } of items) body
 *     for (const item of items) try { const { a = await x } = item; body } finally { scope.resume() }
 */
export function rewriteTarget(
  editor: Editor,
  { node, labelled, shelter }: RewriteOf<"target of for of">,
): void {
  moveTargetIntoBody(editor, node, `${OPEN[shelter]}{`, `}finally{${editor.method("resume")}()}`);
  // A block for the names in their dead zone.
  editor.wrap(labelled, "{", "}");
}

/**
 * A pattern or a member runs the program's code, so it goes where the scope is running.
 *
 *     for await (const [a, b] of items) body
 *     for await (const item of items) try { scope.resume(); const [a, b] = item; body }
 */
function moveTargetIntoBody(
  editor: Editor,
  loop: ForOfStatement,
  openBody: string,
  closeBody: string,
): void {
  const { left, body } = loop;
  const item = editor.temporary();
  const start = editor.startOf(left);
  editor.insert(start, `const ${item} `);
  if (left.type === "VariableDeclaration") editor.wrap(left, openBody, `=${item};`);
  // Without the space, `x!` would become a comparison.
  else editor.wrap(left, `${openBody}(`, ` =${item});`);
  editor.text.move(start, left.end, editor.startOf(body));
  editor.wrap(body, "", closeBody + deadZone(editor, loop));
}

/** The head's own names are in their dead zone while `items` is evaluated, moved or not. */
function deadZone(editor: Editor, { left, right }: ForOfStatement): string {
  if (left.type !== "VariableDeclaration" || left.kind === "var") return "";
  const items = editor.code.slice(right.start, right.end);
  const mentioned = boundNames(left).filter((name) => items.includes(name));
  return mentioned.length > 0 ? `let ${mentioned.join()}` : "";
}
