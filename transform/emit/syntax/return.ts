import { keyName, unwrap, type Node } from "../../parse/ast.js";
import type { Editor } from "../editor.js";

/**
 *     return x   →   return scope.return(x)
 *
 * An async generator awaits what it returns, so there it is `scope.yield(x)`.
 */
export function rewriteReturned(editor: Editor, value: Node, inGenerator: boolean): void {
  if (value.type === "SequenceExpression") editor.wrap(value, "(", ")");
  editor.wrap(value, `${editor.method(inGenerator ? "yield" : "return")}(`, ")");
}

export function mayBeThenable(node: Node): boolean {
  const value = unwrap(node);
  if (value.type !== "ObjectExpression") return !NEVER_THENABLE.test(value.type);
  return value.properties.some((part) => {
    const name = part.type === "Property" ? keyName(part.key, part.computed) : undefined;
    return name === undefined || name === "then" || name === "__proto__";
  });
}

const NEVER_THENABLE =
  /Literal$|^(Array|ArrowFunction|Await|Binary|Function|Unary|Update)Expression$/;
