// Finds the functions of a module that callbacks call or pass on, and those that these call in turn.
import { isFunction, walk, type Node } from "../parse/ast.js";
import { countBelow, offsetsOf } from "../parse/offsets.js";
import type { Resolve } from "./bindings.js";
import { ASYNC_FUNCTION } from "./filter.js";
import { createTracer, isClass } from "./tracer.js";

/** The result holds the callbacks' own functions too. */
export function findCallees(code: string, callbacks: Node[], resolve: Resolve): Node[] {
  // Following a name takes a parse of the whole module, so first see that there is something to find.
  if (callbacks.length === 0 || holdAllAsync(code, callbacks)) return callbacks;

  const { roots, reach } = createTracer(resolve);
  const found = [...callbacks];
  const visited = new Set<Node>();
  function enter(node: Node) {
    if (visited.has(node)) return false;
    visited.add(node);
    if ("callee" in node) [node.callee, ...node.arguments].forEach(reach);
    else if (node.type === "TaggedTemplateExpression") reach(node.tag);
  }

  callbacks.forEach(reach);
  // The set grows while it is read.
  for (const root of roots) {
    if (visited.has(root) || !(isFunction(root) || isClass(root))) continue;
    found.push(root);
    walk(root, { enter });
  }
  return found;
}

function holdAllAsync(code: string, nodes: Node[]): boolean {
  const offsets = offsetsOf(ASYNC_FUNCTION, code);
  const held = nodes.flatMap(({ start, end }) =>
    offsets.slice(countBelow(offsets, start), countBelow(offsets, end)),
  );
  return new Set(held).size === offsets.length;
}
