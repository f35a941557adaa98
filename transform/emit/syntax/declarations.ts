import type { FunctionDeclaration } from "acorn";
import type { Editor } from "../editor.js";

/**
 * Makes a function a `var` again, although it now stands in a block. Gives the declaration for the
 * top of that block.
 *
 *     function f(a) { … }
 *     var f = make(); … function make() { return { f: function (a) { … } }.f }
 */
export function hoistFunction(editor: Editor, node: FunctionDeclaration): string {
  const { name } = node.id;
  const make = editor.temporary();
  editor.replace(node.id, " ");
  // The key names the function. A plain `__proto__` would not, nor a computed key once it is lowered.
  const key = name === "__proto__" ? `["${name}"]` : name;
  editor.wrap(node, `function ${make}(){return{${key}:`, `}.${name}}`);
  return `var ${name}=${make}();`;
}
