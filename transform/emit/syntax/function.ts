import { isDirective, type FunctionNode } from "../../parse/ast.js";
import { type Editor } from "../editor.js";
import { keepFunctionScoping } from "./declarations.js";

/**
 *     async () => { "directive"; body }
 *     async () => { "directive"; OPEN try { body } finally { scope.exit() } }
 *
 * A function that never suspends needs no `try`: it only has a returned thenable to carry.
 */
export function rewriteFunction(
  editor: Editor,
  node: FunctionNode,
  suspends: boolean,
  methods: ReadonlySet<string>,
): void {
  const close = suspends ? `}finally{${editor.method("exit")}()}` : "";
  const open = editor.openScope(node, methods) + (suspends ? "try{" : "");
  const { body } = node;
  if (body.type !== "BlockStatement") return editor.wrap(body, `{${open}return `, `${close}}`);

  const directive = body.body.findLast(isDirective);
  const hoisted = suspends ? keepFunctionScoping(editor, node, body) : "";
  if (directive) editor.insertAfter(directive, open + hoisted);
  else editor.insert(body.start + 1, open + hoisted);
  editor.insert(body.end - 1, close);
}
