import type { AwaitExpression, CallExpression, MemberExpression, Pattern } from "acorn";
import type { Node } from "../../parse/ast.js";
import type { Editor } from "../editor.js";

/**
 * A bundler drops the unused exports of `await import("a")` only where it sees them being picked.
 * So the picking stays as it is written, and the scope's calls go around it. Tells whether they did.
 */
export function rewriteImport(editor: Editor, node: AwaitExpression, ancestors: Node[]): boolean {
  if (node.argument.type !== "ImportExpression" || !isFixed(node.argument)) return false;
  const [parent, outer, user, owner] = ancestors.slice(-4).reverse();
  const suspend = () => `${editor.method("suspend")}()`;
  const resume = () => editor.method("resume");

  // const { a } = await import("a")   →   const _ = scope.suspend(), { a } = await …, _ = scope.resume()
  if (parent?.type === "VariableDeclarator") {
    const isPlain = outer?.type === "VariableDeclaration" && !outer.kind.includes("using");
    if (!isPlain || user?.type === "ForInStatement" || !runsNoCode(parent.id)) return false;
    const [first, last] = [editor.temporary(), editor.temporary()];
    editor.wrap(parent, `${first}=${suspend()},`, `,${last}=${resume()}()`);
    return true;
  }

  if (parent?.type !== "ParenthesizedExpression" || !isPlainMember(outer)) return false;
  // (await import("a")).a(x)   →   (scope.suspend(), (await …).a(...(scope.resume(), []), x))
  if (isCalled(outer, user)) {
    editor.insert(user.arguments[0]?.start ?? user.end - 1, `...(${resume()}(),[]),`);
    editor.wrap(user, `(${suspend()},`, ")");
    return true;
  }
  // (await import("a")).a   →   (scope.resume((scope.suspend(), (await …).a)))
  if (!isRead(outer, user, owner)) return false;
  editor.wrap(outer, `(${resume()}((${suspend()},`, ")))");
  return true;
}

const isFixed = ({ source, options }: Extract<Node, { type: "ImportExpression" }>) =>
  !options &&
  (source.type === "Literal" || (source.type === "TemplateLiteral" && !source.expressions[0]));

const runsNoCode = (target: Pattern) =>
  target.type === "Identifier" ||
  (target.type === "ObjectPattern" &&
    target.properties.every(
      (part) => part.type === "Property" && !part.computed && part.value.type === "Identifier",
    ));

const isPlainMember = (node?: Node): node is MemberExpression =>
  node?.type === "MemberExpression" && !node.computed && !node.optional;

const isCalled = (member: Node, user?: Node): user is CallExpression =>
  user?.type === "CallExpression" && user.callee === member && !user.optional;

/** Elsewhere a member may be written to, or give a call its `this`. */
function isRead(member: Node, user?: Node, owner?: Node): boolean {
  if (!user) return true;
  if (user.type === "CallExpression") return user.callee !== member;
  if (user.type === "AssignmentExpression") return user.right === member;
  return user.type === "Property" ? owner?.type === "ObjectExpression" : READERS.test(user.type);
}

const READERS =
  /^(VariableDeclarator|ReturnStatement|(Array|Await|Conditional|Logical|Member|New)Expression)$/;
