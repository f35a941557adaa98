// React Compiler 1.0 passes over a component that holds a `finally`, as a rewritten function does.
// The component then runs its effects at each render. So where the compiler comes later, it wins.
import { contains, createLocator, formatLocation, isFunction } from "../../transform/internal.js";
import { lastName, walk } from "../../transform/internal.js";
import type { FunctionNode, Node, Settings } from "../../transform/internal.js";
import type { Warning } from "./peers.js";

const COMPONENT_NAME = /^[A-Z]/;
const HOOK_NAME = /^use[A-Z\d]/;

function findInside(root: Node, test: (node: Node) => boolean): Node | undefined {
  let found: Node | undefined;
  walk(root, {
    enter(node) {
      if (!found && test(node)) found = node;
      return !found;
    },
  });
  return found;
}

const says = ({ body }: FunctionNode, ...directives: string[]) =>
  body.type === "BlockStatement" &&
  body.body.some(
    (statement) => "directive" in statement && directives.includes(statement.directive!),
  );

/** Where a function gets its name. */
function nameNodeOf(node: FunctionNode, parent: Node | null) {
  switch (parent?.type) {
    case "VariableDeclarator":
      return node.id ?? parent.id;
    case "AssignmentExpression":
    case "AssignmentPattern":
      return parent.left;
    case "Property":
      return parent.key;
    default:
      return node.id;
  }
}

const calleeName = (node: Node | null) =>
  node?.type === "CallExpression" ? (lastName(node.callee) ?? "") : "";

const rendersOrUsesHook = (node: Node) =>
  node.type.startsWith("JSX") || HOOK_NAME.test(calleeName(node));

/** By the rules of the compiler's default mode. An async function cannot render in a browser. */
function isCompiled(node: FunctionNode, parent: Node | null): boolean {
  if (node.async || says(node, "use no memo", "use no forget")) return false;
  if (says(node, "use memo", "use forget")) return true;
  const nameNode = nameNodeOf(node, parent);
  const name = (nameNode && lastName(nameNode)) ?? "";
  const isNamed = COMPONENT_NAME.test(name) || HOOK_NAME.test(name);
  const isWrapped = ["memo", "forwardRef"].includes(calleeName(parent));
  return (isNamed || isWrapped) && findInside(node, rendersOrUsesHook) !== undefined;
}

function findComponents(program: Node): Node[] {
  const components: Node[] = [];
  walk(program, {
    enter(node, parent) {
      if (!isFunction(node) || !isCompiled(node, parent)) return true;
      components.push(node);
      return false;
    },
  });
  return components;
}

/** Spares each component and hook, and warns of the first function that loses its context by that. */
export function spareComponents(
  file: string,
  remedy: string,
  warn: (warning: Warning) => void,
): Settings["spare"] {
  return (code, program, roots, exempt) => {
    const isTarget = (node: Node) =>
      isFunction(node) &&
      node.async &&
      !exempt.has(node) &&
      roots.some((root) => contains(root, node)) &&
      /\bawait\b/.test(code.slice(node.start, node.end));
    const components = findComponents(program);
    const first = components.map((each) => findInside(each, isTarget)).find(Boolean);
    if (!first) return [];
    warn({
      code: "KEEPCTX_REACT_COMPILER",
      message:
        `${formatLocation(createLocator(code, file)(first.start))}: async functions inside components and hooks ` +
        `lose context after an await, because React Compiler runs later and cannot compile them once rewritten. ${remedy}.`,
    });
    return components;
  };
}
