import type * as acorn from "acorn";
import { walk as walkEstree } from "estree-walker";
import { countBelow, offsetsOf } from "./offsets.js";

export type Node = acorn.AnyNode;
export type FunctionNode = Extract<Node, acorn.Function>;

export interface Range {
  start: number;
  end: number;
}

interface Visitor {
  /** Returns `false` to pass over the node's children, and its `leave`. */
  enter(node: Node, parent: Node | null): boolean | void;
  leave?(node: Node, parent: Node | null): void;
}

/** estree-walker, typed for acorn's nodes. It also walks TypeScript's and JSX's. */
export function walk(root: Node, { enter, leave }: Visitor): void {
  walkEstree(root as never, {
    enter(node, parent) {
      if (enter(node as Node, parent as Node | null) === false) this.skip();
    },
    leave: leave as never,
  });
}

export const contains = (outer: Range, inner: Range): boolean =>
  outer.start <= inner.start && inner.end <= outer.end;

/** The nodes that lie in none of the others, in the order of the source. */
export function outermost(nodes: Node[]): Node[] {
  const kept: Node[] = [];
  for (const node of nodes.toSorted((a, b) => a.start - b.start || b.end - a.end)) {
    if (kept.length === 0 || !contains(kept.at(-1)!, node)) kept.push(node);
  }
  return kept;
}

/**
 * Tells whether a node's text holds a match of `pattern`. Passing over the subtrees that hold none
 * is what keeps a walk's cost in line with the candidates rather than the file.
 */
export function mentions(code: string, pattern: RegExp, within?: Range): (node: Node) => boolean {
  const { start, end } = within ?? { start: 0, end: code.length };
  const offsets = offsetsOf(pattern, code.slice(0, end), start);
  return (node) => (offsets[countBelow(offsets, startOf(node))] ?? Infinity) < node.end;
}

interface Decorated extends Range {
  decorators?: Range[];
  /** Of an export. */
  declaration?: Decorated | null;
  /** Of a constructor's parameter property. */
  parameter?: Decorated;
}

/** Decorators can stand before the range of the node that holds them. */
function startOf(node: Decorated): number {
  const { decorators } = node.declaration ?? node.parameter ?? node;
  return Math.min(node.start, decorators?.[0]?.start ?? Infinity);
}

export const isFunction = (node: Node): node is FunctionNode =>
  node.type === "ArrowFunctionExpression" ||
  node.type === "FunctionExpression" ||
  node.type === "FunctionDeclaration";

export const isDirective = (node: Node): boolean =>
  node.type === "ExpressionStatement" && node.directive !== undefined;

const TRANSPARENT = new Set([
  "ParenthesizedExpression",
  "ChainExpression",
  "TSAsExpression",
  "TSInstantiationExpression",
  "TSNonNullExpression",
  "TSSatisfiesExpression",
  "TSTypeAssertion",
  // Flow's, in a tree that Babel lends.
  "TypeCastExpression",
]);

/** The expression that gives the value: `f` for `(0, f as F)`. */
export function unwrap(node: Node): Node {
  if (TRANSPARENT.has(node.type)) return unwrap((node as { expression: Node }).expression);
  return node.type === "SequenceExpression" ? unwrap(node.expressions.at(-1)!) : node;
}

/** The name in `a.name`, `a["name"]`, `{ name: … }` or `{ "name": … }`. A private one keeps its `#`. */
export function keyName(key: Node, computed?: boolean): string | undefined {
  if (key.type === "Literal") return String(key.value);
  if (key.type === "PrivateIdentifier") return `#${key.name}`;
  return key.type === "Identifier" && !computed ? key.name : undefined;
}

/** `b` for both `b` and `a.b`. */
export function lastName(node: Node): string | undefined {
  if (node.type === "MemberExpression") return keyName(node.property, node.computed);
  return node.type === "Identifier" ? node.name : undefined;
}

/** The variables that a binding pattern declares. */
export function boundNames(pattern: Node | null | undefined): string[] {
  switch (pattern?.type) {
    case "Identifier":
      return [pattern.name];
    case "ArrayPattern":
      return pattern.elements.flatMap(boundNames);
    case "ObjectPattern":
      return pattern.properties.flatMap(boundNames);
    case "Property":
      return boundNames(pattern.value);
    case "AssignmentPattern":
      return boundNames(pattern.left);
    case "RestElement":
      return boundNames(pattern.argument);
    case "VariableDeclaration":
      return pattern.declarations.flatMap(({ id }) => boundNames(id));
    default:
      // A constructor's `private a`.
      return pattern && "parameter" in pattern ? boundNames(pattern.parameter as Node) : [];
  }
}

const TRIVIA = /\s+|\/\/.*|\/\*[^]*?\*\//y;

/** The offset of the first token at or after `offset`. */
export function skipTrivia(code: string, offset: number): number {
  TRIVIA.lastIndex = offset;
  while (TRIVIA.test(code)) offset = TRIVIA.lastIndex;
  return offset;
}
