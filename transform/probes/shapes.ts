// A probe is `process.getBuiltinModule("node:async_hooks")`. These tell it, and the code around it.
import { keyName, lastName, mentions, unwrap, walk, type Node } from "../parse/ast.js";

/** What a probe calls. */
export const METHOD = "getBuiltinModule";

/** The names that a module has for `process`: `proc` too, after `const proc = globalThis.process`. */
export function processNames(code: string, program: Node): Set<string> {
  const names = new Set(["process"]);
  const hasWord = mentions(code, /\bprocess\b/);
  const mayBeProcess = (value: Node): boolean => {
    const node = unwrap(value);
    if (node.type === "LogicalExpression") return [node.left, node.right].some(mayBeProcess);
    if (node.type !== "ConditionalExpression") return lastName(node) === "process";
    return [node.consequent, node.alternate].some(mayBeProcess);
  };
  const note = (target: Node) => target.type === "Identifier" && names.add(target.name);
  walk(program, {
    enter(node) {
      if (node.type === "VariableDeclarator" && node.init && mayBeProcess(node.init)) note(node.id);
      if (node.type === "Property" && keyName(node.key, node.computed) === "process")
        note(node.value);
      return hasWord(node);
    },
  });
  return names;
}

/** `process`, one of its `names`, or a member called that. */
export const isProcess = (node: Node, names: Set<string>): boolean =>
  node.type === "Identifier" ? names.has(node.name) : lastName(node) === "process";

/** The `process` of `process.getBuiltinModule`. */
export function ownerOfMethod(node: Node, names: Set<string>): Node | undefined {
  if (node.type !== "MemberExpression" || lastName(node) !== METHOD) return undefined;
  const owner = unwrap(node.object);
  return isProcess(owner, names) ? owner : undefined;
}

/** The value of a literal. */
export function textOf(node: Node): unknown {
  if (node.type === "Literal") return node.value;
  const isPlain = node.type === "TemplateLiteral" && node.expressions.length === 0;
  return isPlain ? node.quasis[0]!.value.cooked : undefined;
}

/** The `process` of a probe. */
export function ownerOfProbe(node: Node, names: Set<string>): Node | undefined {
  if (node.type !== "CallExpression" || node.arguments.length !== 1) return undefined;
  const id = textOf(unwrap(node.arguments[0]!));
  const isProbe = id === "node:async_hooks" || id === "async_hooks";
  return isProbe ? ownerOfMethod(unwrap(node.callee), names) : undefined;
}

/**
 * Each `process` in a condition that asks only whether it and its method exist. Gives `undefined`
 * for one that asks more of it, such as its version, or that may have an effect.
 */
export function ownersInGuard(test: Node, names: Set<string>): Node[] | undefined {
  const node = unwrap(test);
  if (node !== test && hasSequence(test)) return undefined;
  const owner = isProcess(node, names)
    ? node
    : (ownerOfMethod(node, names) ?? ownerOfProbe(node, names));
  if (owner) return [owner];
  const inAll = (...parts: Node[]) => {
    const owners = parts.map((part) => ownersInGuard(part, names));
    return owners.includes(undefined) ? undefined : (owners as Node[][]).flat();
  };
  switch (node.type) {
    case "Identifier":
    case "Literal":
    case "TemplateLiteral":
    case "ThisExpression":
      return [];
    case "UnaryExpression":
      return node.operator === "delete" ? undefined : inAll(node.argument);
    case "BinaryExpression":
    case "LogicalExpression":
      return inAll(node.left, node.right);
    case "MemberExpression":
      return isProcess(unwrap(node.object), names) ? undefined : inAll(node.object);
    default:
      return undefined;
  }
}

/** Whether `unwrap` passes over operands. */
export const hasSequence = (node: Node): boolean =>
  node.type === "SequenceExpression" ||
  (unwrap(node) !== node && hasSequence((node as { expression: Node }).expression));
