// Follows names to what they stand for, without leaving the module.
import type { ClassBody, ObjectExpression } from "acorn";
import { isFunction, keyName, unwrap, type Node } from "../parse/ast.js";
import { isStatic, type Binding, type Resolve } from "./bindings.js";

export type Tracer = ReturnType<typeof createTracer>;

export function createTracer(resolve: Resolve) {
  const roots = new Set<Node>();
  const verdicts = new Map<Node | Binding, boolean>();

  /** Makes a root of `node` and of what it passes by name. Tells whether that holds a function. */
  function reach(node: Node): boolean {
    if (!verdicts.has(node)) {
      roots.add(node);
      verdicts.set(node, false);
      const value = unwrap(node);
      // A name's many uses share one verdict, or each would visit all that is assigned to it.
      const binding = resolve(value);
      const known = binding && verdicts.get(binding);
      const verdict = known ?? (isFunction(value) || sourcesOf(value).map(reach).includes(true));
      verdicts.set(node, verdict).set(binding ?? node, verdict);
    }
    return verdicts.get(node)!;
  }

  /** The expressions that the value of `node` comes from, or is made of. */
  function sourcesOf(node: Node): Node[] {
    switch (node.type) {
      case "ArrayExpression":
        return node.elements.filter((element) => element !== null);
      case "ObjectExpression":
        return node.properties.map((part) => (part.type === "Property" ? part.value : part));
      case "CallExpression": {
        const callee = unwrap(node.callee);
        const isBind = callee.type === "MemberExpression" && keyName(callee.property) === "bind";
        return isBind ? [callee.object] : [callee, ...node.arguments];
      }
      default:
        return alternativesOf(node, new Set());
    }
  }

  /** The expressions that `node` may simply be. `seen` ends the cycles among variables. */
  function alternativesOf(node: Node, seen: Set<Node>): Node[] {
    switch (node.type) {
      case "Identifier": {
        const { values, takenFrom } = resolve(node)!;
        if (!takenFrom?.object) return values;
        return [...values, ...propertiesOf(takenFrom.object, takenFrom.key, seen)];
      }
      case "MemberExpression":
        return propertiesOf(node.object, keyName(node.property, node.computed), seen);
      case "ConditionalExpression":
        return [node.consequent, node.alternate];
      case "LogicalExpression":
        return [node.left, node.right];
      case "SpreadElement":
        return [node.argument];
      default:
        return [];
    }
  }

  /** The values written under `key` in the objects and classes that `node` may be. */
  function propertiesOf(node: Node, key: string | undefined, seen = new Set<Node>()): Node[] {
    if (key === undefined || seen.has(node)) return [];
    seen.add(node);
    const value = unwrap(node);
    const within = (part: Node) => propertiesOf(part, key, seen);
    switch (value.type) {
      case "ObjectExpression":
      case "ClassBody": {
        const { own, spreads } = membersOf(value);
        return [...(own.get(key) ?? []), ...spreads.flatMap(within)];
      }
      case "ClassDeclaration":
      case "ClassExpression":
        return membersOf(value.body).static.get(key) ?? [];
      case "NewExpression":
        return (resolve(value.callee)?.values ?? [])
          .map(unwrap)
          .flatMap((source) => (isClass(source) ? within(source.body) : []));
      default: {
        const binding = resolve(value);
        const assigned = binding?.members?.get(key)?.values ?? [];
        // Not among the alternatives, or `wrap(make(this))` would rewrite a whole class.
        const sources =
          value.type === "ThisExpression" ? binding!.values : alternativesOf(value, seen);
        return [...assigned, ...sources.flatMap(within)];
      }
    }
  }

  return { roots, reach, sourcesOf, propertiesOf };
}

export const isClass = (node: Node) =>
  node.type === "ClassDeclaration" || node.type === "ClassExpression";

/** An object's or a class's values by key. A class has a table for each side. */
interface Members {
  own: Map<string | undefined, Node[]>;
  static: Map<string | undefined, Node[]>;
  spreads: Node[];
}

const tables = new WeakMap<Node, Members>();

/** Made once, since each of many members may be looked up. */
function membersOf(owner: ObjectExpression | ClassBody): Members {
  if (tables.has(owner)) return tables.get(owner)!;
  const members: Members = { own: new Map(), static: new Map(), spreads: [] };
  for (const member of owner.type === "ClassBody" ? owner.body : owner.properties) {
    if (member.type === "SpreadElement") members.spreads.push(member);
    // A class's accessor has a function, which is not its value.
    const isAccessor = member.type === "MethodDefinition" && member.kind !== "method";
    if (!("value" in member) || !member.value || isAccessor) continue;
    const table = isStatic(member) ? members.static : members.own;
    const key = keyName(member.key, member.computed);
    if (!table.has(key)) table.set(key, []);
    table.get(key)!.push(member.value);
  }
  tables.set(owner, members);
  return members;
}
