// Recognises the output of an earlier run, of any version, whatever a minifier has renamed.
// Published code is transformed again as a dependency.
import { GLOBAL_HELPER } from "../emit/protocol.js";
import { isFunction, lastName, unwrap, walk, type FunctionNode, type Node } from "../parse/ast.js";

export function isRewritten(code: string, node: FunctionNode): boolean {
  if (isOfRuntime(code, node)) return true;
  if (node.body.type !== "BlockStatement") return false;
  return node.body.body.some((statement) => {
    if (statement.type === "VariableDeclaration") {
      return statement.declarations.some(({ init }) => init && givesScope(unwrap(init)));
    }
    return statement.type === "TryStatement" && (opensScope(statement) || closesScope(statement));
  });
}

/** For a function that was lowered since, whose statements may now lie in a function inside it. */
export function wasRewrittenBeforeLowering(lowered: Node): boolean {
  let found = false;
  const opens = (node: Node) => lastName(node) === GLOBAL_HELPER || resumesNewScope(node);
  walk(lowered, { enter: (node) => !found && !(found = opens(node)) });
  return found;
}

type Try = Extract<Node, { type: "TryStatement" }>;

/** `globalThis.keepctx_v1`, the same by its bare name, or `__keepctx()` as version 0.1 wrote it. */
function givesScope(node: Node): boolean {
  if (node.type === "LogicalExpression") return givesScope(unwrap(node.right));
  if (node.type !== "CallExpression") return lastName(node) === GLOBAL_HELPER;
  return node.callee.type === "Identifier" && /^__keepctx\d*$/.test(node.callee.name);
}

/** `try { (s = helper()).resume() } catch { … }` */
const opensScope = ({ block, handler }: Try): boolean =>
  !!handler && resumesNewScope(expressionOf(block.body.at(-1)));

function resumesNewScope(node: Node | undefined): boolean {
  const owner = ownerOf(node, "resume");
  return owner?.type === "AssignmentExpression" && unwrap(owner.right).type === "CallExpression";
}

/** `try { s.resume(await s.suspend(…)) } finally { s.exit() }`, or the same in a `catch` block. */
function closesScope(statement: Try): boolean {
  const scope = ownerOf(expressionOf(statement.finalizer?.body.at(-1)), "exit");
  if (scope?.type !== "Identifier") return false;
  const calls = (node: Node | null | undefined, ...methods: string[]) => {
    const owner = ownerOf(node, ...methods);
    return owner?.type === "Identifier" && owner.name === scope.name;
  };
  // There an `await import()` may stand as it was written, after a `suspend` of its own.
  const isInCatch = statement.block.body[0]?.type === "ThrowStatement";
  const suspends = (node: Node) =>
    node.type === "AwaitExpression" || node.type === "YieldExpression"
      ? calls(node.argument, "suspend", "guard", "yield")
      : calls(node, "watch") || (isInCatch && calls(node, "suspend"));
  return holds(statement, suspends) && holds(statement, (node) => calls(node, "resume"));
}

const RUNTIME_MARK = "keepctx.v1";

/** The runtime's own few awaits write to the slot on purpose. A string marks them in any bundle. */
function isOfRuntime(code: string, { body }: FunctionNode): boolean {
  // Only to spare the walk.
  if (body.end - body.start > 300 || !code.slice(body.start, body.end).includes(RUNTIME_MARK)) {
    return false;
  }
  return holds(body, (node) => {
    if (node.type === "AwaitExpression") return textOf(node.argument) === RUNTIME_MARK;
    const isResume = node.type === "CallExpression" && ownerOf(node, "resume");
    return !!isResume && textOf(node.arguments[0]) === RUNTIME_MARK;
  });
}

function textOf(node?: Node): unknown {
  if (node?.type === "TemplateLiteral") return node.quasis[0]!.value.cooked;
  return node?.type === "Literal" ? node.value : undefined;
}

const expressionOf = (statement?: Node) =>
  statement?.type === "ExpressionStatement" ? statement.expression : undefined;

/** `a`, if `node` is `a.method(…)` for one of `methods`. */
function ownerOf(node: Node | null | undefined, ...methods: string[]): Node | undefined {
  const call = node && unwrap(node);
  if (call?.type !== "CallExpression" || call.callee.type !== "MemberExpression") return undefined;
  return methods.includes(lastName(call.callee)!) ? unwrap(call.callee.object) : undefined;
}

/** Looks at one function's own nodes. */
function holds(root: Node, test: (node: Node) => boolean): boolean {
  let found = false;
  walk(root, { enter: (node) => !found && !isFunction(node) && !(found = test(node)) });
  return found;
}
