import { isDirective, type FunctionNode } from "../ast.js";
import { type Editor } from "../editor.js";
import { keepFunctionScoping } from "./declarations.js";

/**
 *     async () => { "directive"; body }
 *     async () => { "directive"; const scope = helper(); try { body } finally { scope.exit() } }
 *
 * A function that never suspends needs no `try`: it only has a returned thenable to carry.
 */
export function rewriteFunction(editor: Editor, node: FunctionNode, suspends: boolean): void {
  const { scope, helper } = editor;
  const open = `const ${scope}=${helper}();${suspends ? "try{" : ""}`;
  const close = suspends ? `}finally{${scope}.exit()}` : "";
  const { body } = node;
  if (body.type !== "BlockStatement") return editor.wrap(body, `{${open}return `, `${close}}`);

  const directive = body.body.findLast(isDirective);
  const hoisted = suspends ? keepFunctionScoping(editor, node, body) : "";
  if (directive) editor.insertAfter(directive, open + hoisted);
  else editor.insert(body.start + 1, open + hoisted);
  editor.insert(body.end - 1, close);
}
