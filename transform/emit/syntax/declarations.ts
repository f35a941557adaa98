import type { BlockStatement, FunctionDeclaration } from "acorn";
import { boundNames, isFunction, walk, type FunctionNode, type Node } from "../../parse/ast.js";
import type { Editor } from "../editor.js";

/**
 * A function declared in a body is a `var`, but in the `try` block it would be a `let`. That shows
 * only when its name is declared twice, or might be by `eval`. Those become a `var` again:
 *
 *     function f(a) { … }
 *     var f = make(); … function make() { return { ["f"]: function (a) { … } }.f }
 *
 * Returns the declarations for the top of the block.
 */
export function keepFunctionScoping(editor: Editor, owner: FunctionNode, body: BlockStatement) {
  const functions = body.body.map(withoutLabels).filter(isFunctionDeclaration);
  if (functions.length === 0) return "";
  const { counts, usesEval } = countDeclarations(owner, body);

  let hoisted = "";
  for (const node of functions) {
    const { name } = node.id;
    if (counts.get(name) === 1 && !usesEval) continue;
    const make = editor.temporary();
    editor.replace(node.id, " ");
    // The key is computed, since a plain `__proto__` would not name the function.
    editor.wrap(node, `function ${make}(){return{["${name}"]:`, `}.${name}}`);
    hoisted += `var ${name}=${make}();`;
  }
  return hoisted;
}

const withoutLabels = (node: Node): Node =>
  node.type === "LabeledStatement" ? withoutLabels(node.body) : node;

const isFunctionDeclaration = (node: Node): node is FunctionDeclaration =>
  node.type === "FunctionDeclaration";

function countDeclarations(owner: FunctionNode, body: BlockStatement) {
  const names = owner.params.flatMap(boundNames);
  let usesEval = false;
  walk(body, {
    enter(node) {
      if (isFunctionDeclaration(node)) names.push(node.id.name);
      if (node.type === "VariableDeclaration" && node.kind === "var")
        names.push(...boundNames(node));
      usesEval ||= node.type === "Identifier" && node.name === "eval";
      return !isFunction(node);
    },
  });
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  return { counts, usesEval };
}
