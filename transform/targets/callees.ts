// Finds the functions of a module that callbacks call or pass on, and those that these call in turn.
import { isFunction, keyName, lastName, unwrap, walk, type Node } from "../parse/ast.js";
import { countBelow, offsetsOf } from "../parse/offsets.js";
import type { Parsed } from "../parse/parsed.js";
import type { Resolve } from "./bindings.js";
import { ASYNC_FUNCTION } from "./filter.js";
import { createTracer, isClass } from "./tracer.js";

/** The result holds the callbacks' own functions too. */
export function findCallees(
  code: string,
  { program }: Parsed,
  callbacks: Node[],
  resolve: Resolve,
): Node[] {
  // Following a name takes a parse of the whole module, so first see that there is something to find.
  if (callbacks.length === 0 || holdAllAsync(code, callbacks)) return callbacks;

  const { roots, reach } = createTracer(resolve);
  const found = [...callbacks];
  const visited = new Set<Node>();
  let methods: Map<string | undefined, Node[]> | undefined;

  /** Rewriting a function too many does no harm, so an unknown member stands for all that it may be. */
  function reachCallee(reference: Node) {
    if (reach(reference)) return;
    const callee = unwrap(reference);
    if (callee.type === "MemberExpression") {
      // `load.call()`, `handlers[name]()` or `steps.forEach()`.
      reach(callee.object);
      // A method that is inherited, or of an object that was made by a call or passed in.
      const name = lastName(callee);
      methods ??= collectMethods(program);
      methods.get(name)?.forEach(reach);
      methods.delete(name);
    } else {
      const list = resolve(callee)?.itemOf;
      if (list) reach(list);
    }
  }

  function enter(node: Node) {
    if (visited.has(node)) return false;
    visited.add(node);
    if ("callee" in node) {
      reachCallee(node.callee);
      node.arguments.forEach(reach);
    } else if (node.type === "TaggedTemplateExpression") reachCallee(node.tag);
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

/** The functions that are written as members of any object or class, by key. */
function collectMethods(program: Node): Map<string | undefined, Node[]> {
  const methods = new Map<string | undefined, Node[]>();
  walk(program, {
    enter(node) {
      if (!("computed" in node && "key" in node) || !node.value || !isFunction(unwrap(node.value)))
        return;
      const key = keyName(node.key, node.computed);
      if (key === undefined) return;
      if (!methods.has(key)) methods.set(key, []);
      methods.get(key)!.push(node.value);
    },
  });
  return methods;
}

function holdAllAsync(code: string, nodes: Node[]): boolean {
  const offsets = offsetsOf(ASYNC_FUNCTION, code);
  const held = nodes.flatMap(({ start, end }) =>
    offsets.slice(countBelow(offsets, start), countBelow(offsets, end)),
  );
  return new Set(held).size === offsets.length;
}
