import { isDirective, type FunctionNode } from "../ast.js";
import { isHelperName, type Editor } from "../editor.js";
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
  editor.insert(directive?.end ?? body.start + 1, (directive ? ";" : "") + open + hoisted);
  editor.insert(body.end - 1, close);
}

export function isRewritten({ body }: FunctionNode): boolean {
  const first =
    body.type === "BlockStatement" ? body.body.find((node) => !isDirective(node)) : body;
  const init = first?.type === "VariableDeclaration" ? first.declarations[0]!.init : undefined;
  return (
    init?.type === "CallExpression" &&
    init.arguments.length === 0 &&
    init.callee.type === "Identifier" &&
    isHelperName(init.callee.name)
  );
}
