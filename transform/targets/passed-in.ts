// Tells which values a module is given at run time. A library hands its users' functions to a
// wrapper in this way, and it is their build that rewrites them.
import { unwrap, type Node } from "../parse/ast.js";
import type { Binding, Resolve } from "./bindings.js";
import type { Tracer } from "./tracer.js";

export function createPassedInTest(
  resolve: Resolve,
  { sourcesOf }: Tracer,
): (node: Node) => boolean {
  const verdicts = new Map<Node | Binding, boolean>();

  function isPassedIn(reference: Node): boolean {
    const node = unwrap(reference);
    const binding = resolve(node);
    const key = binding ?? node;
    if (!verdicts.has(key)) {
      verdicts.set(key, false);
      const isSource = !!binding?.isParameter || isArguments(node) || isRegistry(node);
      verdicts.set(key, isSource || partsOf(node, binding).some(isPassedIn));
    }
    return verdicts.get(key)!;
  }

  function partsOf(node: Node, binding?: Binding): Node[] {
    if (node.type === "AwaitExpression") return [node.argument];
    if (node.type === "ObjectExpression") return node.properties.filter(isSpread);
    // An empty array or object among a call's arguments is no registry.
    if (node.type === "CallExpression") {
      return [node.callee, ...node.arguments.filter((argument) => !isRegistry(argument))];
    }
    const object = node.type === "MemberExpression" ? node.object : binding?.takenFrom?.object;
    return [...sourcesOf(node), object, binding?.itemOf].filter((part) => part !== undefined);
  }

  return isPassedIn;
}

const isSpread = (node: Node) => node.type === "SpreadElement";

const isArguments = (node: Node) => node.type === "Identifier" && node.name === "arguments";

/** A collection that starts empty. */
const isRegistry = (node: Node) =>
  (node.type === "ArrayExpression" && node.elements.length === 0) ||
  (node.type === "ObjectExpression" && node.properties.length === 0) ||
  (node.type === "NewExpression" &&
    node.arguments.length === 0 &&
    node.callee.type === "Identifier" &&
    /^(Weak)?(Map|Set)$/.test(node.callee.name));
