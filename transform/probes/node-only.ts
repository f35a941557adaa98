// A module may take a probe's result for proof of Node. An answer would then lead a browser into
// code that fails there, so such a module gets none.
import { isFunction, keyName, lastName, unwrap, walk, type Node } from "../parse/ast.js";
import type { Parsed } from "../parse/parsed.js";
import { createResolver, type Resolve } from "../targets/bindings.js";
import { followProbes, type Flow } from "./flow.js";
import { isProcess, METHOD, ownerOfMethod, ownerOfProbe, textOf } from "./shapes.js";

/** What src/standards/async-hooks.ts has of Node's module. */
const EXPORTS = new Set<string | undefined>([
  "AsyncLocalStorage",
  "AsyncResource",
  "createHook",
  "executionAsyncId",
  "executionAsyncResource",
  "triggerAsyncId",
]);

const NODE_GLOBALS = new Set(["Buffer", "__dirname", "__filename", "global", "setImmediate"]);
const NODE_MODULE =
  /^(node:(?!async_hooks)|(child_process|crypto|fs|http|module|net|os|path|v8|worker_threads)(\/|$))/;

/** Other modules may act on such a flag, and they cannot be seen from here. */
const PLATFORM_FLAG = /^_*(is|in|on|running_?(in|on))_?(node|server|browser)/i;

/** Whether an answer would make the module reach for something that only Node has. */
export function takesAnswerForNode(parsed: Parsed, names: Set<string>): boolean {
  const resolve = createResolver(parsed);
  const flow = followProbes(resolve, names);
  const needsNode = createNodeTest(resolve, names);
  return hasNode(
    parsed.program,
    (node) =>
      takesMissingExport(node, flow) ||
      (isPlatformFlag(node) && flow.dependsOnAnswer(valueOf(node))) ||
      decidedByAnswer(node, flow).some(needsNode),
  );
}

function hasNode(root: Node, test: (node: Node, parent: Node | null) => boolean): boolean {
  let isFound = false;
  walk(root, { enter: (node, parent) => !(isFound ||= test(node, parent)) });
  return isFound;
}

/** What a declaration, an assignment or a property sets. */
function targetOf(node: Node): Node | null | undefined {
  if (node.type === "VariableDeclarator") return node.init && node.id;
  if (node.type === "FunctionDeclaration") return node.id;
  if (node.type === "Property") return node.key;
  return node.type === "AssignmentExpression" ? node.left : undefined;
}

/** What it sets that to. */
function valueOf(node: Node): Node {
  if (node.type === "VariableDeclarator") return node.init!;
  if (node.type === "Property") return node.value;
  return node.type === "AssignmentExpression" ? node.right : node;
}

function isPlatformFlag(node: Node): boolean {
  const target = targetOf(node);
  return PLATFORM_FLAG.test((target && lastName(target)) ?? "");
}

function takesMissingExport(node: Node, { isModule }: Flow): boolean {
  if (node.type === "MemberExpression")
    return isModule(node.object) && !EXPORTS.has(lastName(node));
  const target = targetOf(node);
  if (target?.type !== "ObjectPattern" || !isModule(valueOf(node))) return false;
  return target.properties.some(
    (each) => each.type === "Property" && !EXPORTS.has(keyName(each.key, each.computed)),
  );
}

/** The parts of `node` that run, or do not, as the answer has it. */
function decidedByAnswer(node: Node, { dependsOnAnswer }: Flow): Node[] {
  switch (node.type) {
    case "IfStatement":
    case "ConditionalExpression":
      if (!dependsOnAnswer(node.test)) return [];
      return node.alternate ? [node.consequent, node.alternate] : [node.consequent];
    case "LogicalExpression":
      return node.operator !== "??" && dependsOnAnswer(node.left) ? [node.right] : [];
    case "ChainExpression":
      return dependsOnAnswer(node) ? [node] : [];
    case "Program":
    case "BlockStatement": {
      const exit = node.body.findIndex(
        (each) => each.type === "IfStatement" && leaves(each) && dependsOnAnswer(each.test),
      );
      return exit < 0 ? [] : node.body.slice(exit + 1);
    }
    default:
      return [];
  }
}

const EXITS = new Set(["ReturnStatement", "ThrowStatement", "BreakStatement", "ContinueStatement"]);

const leaves = (statement: Node) => hasNode(statement, (node) => EXITS.has(node.type));

/** Gives a test of whether code, or a function of the module that it names, needs Node. */
function createNodeTest(resolve: Resolve, names: Set<string>): (code: Node) => boolean {
  const seen = new Set<Node>();
  const needsNode = (code: Node): boolean => {
    // The first yes ends the search, so what was seen before gave no.
    if (seen.has(code)) return false;
    seen.add(code);
    return hasNode(code, (node, parent) => {
      if (isPlatformFlag(node) || usesProcess(node, parent, names) || loadsNodeModule(node)) {
        return true;
      }
      if (isKey(node, parent)) return false;
      const values = resolve(node)?.values ?? [];
      if (node.type === "Identifier" && NODE_GLOBALS.has(node.name)) return values.length === 0;
      return values.filter(isFunction).some(needsNode);
    });
  };
  return needsNode;
}

function isKey(node: Node, parent: Node | null): boolean {
  if (parent?.type === "MemberExpression") return parent.property === node && !parent.computed;
  return parent?.type === "Property" && parent.key === node && !parent.shorthand;
}

/** Other than for a probe, or for `process.env.NODE_ENV`, which bundlers replace. */
function usesProcess(node: Node, parent: Node | null, names: Set<string>): boolean {
  if (node.type === "CallExpression") {
    return Boolean(ownerOfMethod(unwrap(node.callee), names)) && !ownerOfProbe(node, names);
  }
  if (targetOf(node)?.type === "ObjectPattern") return isProcess(unwrap(valueOf(node)), names);
  if (node.type !== "MemberExpression" || !isProcess(unwrap(node.object), names)) return false;
  return lastName(node) !== METHOD && !(parent && lastName(parent) === "NODE_ENV");
}

function loadsNodeModule(node: Node): boolean {
  const isRequire = node.type === "CallExpression" && lastName(node.callee) === "require";
  const source = isRequire ? node.arguments[0] : node.type === "ImportExpression" && node.source;
  return NODE_MODULE.test(String(source && textOf(source)));
}
