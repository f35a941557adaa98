import { keyName, unwrap, type Node } from "../parse/ast.js";

const NEVER_THENABLE =
  /Literal$|^(Array|ArrowFunction|Await|Binary|Function|Unary|Update)Expression$/;

/** The engine calls a returned value's `then` in a later job, which needs the context too. */
export function mayBeThenable(node: Node): boolean {
  const value = unwrap(node);
  if (value.type !== "ObjectExpression") return !NEVER_THENABLE.test(value.type);
  return value.properties.some((part) => {
    const name = part.type === "Property" ? keyName(part.key, part.computed) : undefined;
    return name === undefined || name === "then" || name === "__proto__";
  });
}
