import type { ForOfStatement } from "acorn";
import { boundNames, type Range } from "../../parse/ast.js";
import type { Editor } from "../editor.js";
import { resumeAfter } from "./try.js";
import { isUsing, moveUsingIntoBody } from "./using.js";

/**
 * The loop stays native. It is suspended whenever the engine has control, and resumed in its body.
 *
 *     for await (const x of items) body
 *
 *     try {
 *       for await (const x of scope.watch(items))
 *         try { scope.resume(); body } finally { scope.suspend() }
 *     } finally { scope.resume() }
 *
 * @param labelled The loop with its labels, which must stay directly on it.
 */
export function rewriteForAwait(editor: Editor, loop: ForOfStatement, labelled: Range): void {
  const { left, right, body } = loop;
  const openBody = `try{${editor.method("resume")}();`;
  const closeBody = `}finally{${editor.method("suspend")}()}`;
  const target = left.type === "VariableDeclaration" ? left.declarations[0]!.id : left;

  editor.wrap(right, `${editor.method("watch")}(`, ")");
  if (isUsing(left)) moveUsingIntoBody(editor, left, body);
  if (target.type === "Identifier") {
    editor.wrap(body, openBody, closeBody);
  } else {
    moveTargetIntoBody(editor, loop, openBody);
    editor.wrap(body, "", closeBody + deadZone(editor, loop));
  }
  resumeAfter(editor, labelled);
}

/**
 * A pattern or a member runs user code, so it has to come after `resume`.
 *
 *     for await (const [a, b] of items) body
 *     for await (const item of items) try { scope.resume(); const [a, b] = item; body }
 */
function moveTargetIntoBody(
  editor: Editor,
  { left, body }: ForOfStatement,
  openBody: string,
): void {
  const item = editor.temporary();
  editor.insert(left.start, `const ${item} `);
  if (left.type === "VariableDeclaration") editor.wrap(left, openBody, `=${item};`);
  // Without the space, `x!` would become a comparison.
  else editor.wrap(left, `${openBody}(`, ` =${item});`);
  editor.text.move(left.start, left.end, body.start);
}

/** The head's own names are in their dead zone while `items` is evaluated, moved or not. */
function deadZone(editor: Editor, { left, right }: ForOfStatement): string {
  if (left.type !== "VariableDeclaration" || left.kind === "var") return "";
  const items = editor.code.slice(right.start, right.end);
  const mentioned = boundNames(left).filter((name) => items.includes(name));
  return mentioned.length > 0 ? `let ${mentioned.join()}` : "";
}
