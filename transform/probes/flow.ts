// Follows what a module's probes give, through its variables and functions.
import { isFunction, lastName, unwrap, walk, type Node } from "../parse/ast.js";
import type { Resolve } from "../targets/bindings.js";
import { ownerOfProbe } from "./shapes.js";

/** What becomes of a probe's result. Both err towards yes. */
export interface Flow {
  /** The expression may be `node:async_hooks` itself. */
  isModule(expression: Node): boolean;
  /** Its value may differ once the probe is answered. */
  dependsOnAnswer(expression: Node): boolean;
}

/** @param names Those that the module has for `process`. */
export function followProbes(resolve: Resolve, names: Set<string>): Flow {
  /** Gives a test of whether `sourcesOf` leads from an expression to a probe. */
  function leadsToProbe(sourcesOf: (node: Node) => Node[]) {
    const known = new Map<Node, boolean>();
    return function leads(expression: Node): boolean {
      const node = unwrap(expression);
      if (!known.has(node)) {
        // Variables may be assigned to each other.
        known.set(node, false);
        known.set(node, Boolean(ownerOfProbe(node, names)) || sourcesOf(node).some(leads));
      }
      return known.get(node)!;
    };
  }

  /** The expressions of which `node` has the value of one. */
  function alternatives(node: Node): Node[] {
    if (isFunction(node)) return returnedBy(node);
    switch (node.type) {
      case "LogicalExpression":
        return [node.left, node.right];
      case "ConditionalExpression":
        return [node.consequent, node.alternate];
      case "AssignmentExpression":
        return [node.right];
      case "AwaitExpression":
        return [node.argument];
      case "CallExpression":
        return [node.callee];
      default:
        return resolve(node)?.values ?? [];
    }
  }

  /** The other expressions that its value is worked out from. */
  function operands(node: Node): Node[] {
    switch (node.type) {
      case "MemberExpression":
        return [node.object];
      case "UnaryExpression":
        return [node.argument];
      case "BinaryExpression":
        return [node.left, node.right];
      case "ConditionalExpression":
        return [node.test];
      case "NewExpression":
        return [node.callee];
      case "CallExpression":
        return lastName(node.callee) === "Boolean" ? node.arguments : [];
      default: {
        const object = resolve(node)?.takenFrom?.object;
        return object ? [object] : [];
      }
    }
  }

  return {
    isModule: leadsToProbe(alternatives),
    dependsOnAnswer: leadsToProbe((node) => [...alternatives(node), ...operands(node)]),
  };
}

function returnedBy({ body }: { body: Node }): Node[] {
  if (body.type !== "BlockStatement") return [body];
  const results: Node[] = [];
  walk(body, {
    enter(node) {
      if (node.type === "ReturnStatement" && node.argument) results.push(node.argument);
      return !isFunction(node);
    },
  });
  return results;
}
