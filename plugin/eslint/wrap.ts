// Writes the suggestion: a function in `withAsyncContext`, in a form that changes nothing else.
import type { Property } from "acorn";
import {
  contains,
  isDirective,
  skipTrivia,
  type FunctionNode,
  type Node,
} from "../../transform/internal.js";
import type { Edit } from "./linter.js";
import type { Tree } from "./tree.js";

export const insert = (offset: number, text: string): Edit => ({ range: [offset, offset], text });

/** Gives nothing for a generator method that uses `super`, which no other function can. */
export function wrapFunction(tree: Tree, node: FunctionNode, wrapper: string): Edit[] | undefined {
  const parent = tree.parentOf(node)!;
  const around = (before: string, after: string) => [
    insert(node.start, `${before}${wrapper}(`),
    insert(node.end, `)${after}`),
  ];

  if (node.type === "FunctionDeclaration") {
    const uses = tree.nodes.filter((use) => isUseOf(node, use));
    if (parent.type === "ExportDefaultDeclaration") {
      if (uses.length === 0) return around("", ";");
    } else if (canBeConstant(tree, node, uses)) {
      return around(`const ${node.id!.name} = `, ";");
    }
  } else if (parent.type === "Property" && parent.method && parent.value === node) {
    if (!holds(tree, node, "Super")) return wrapMethod(tree, parent, node, wrapper);
  } else if (!parent.type.endsWith("MethodDefinition")) {
    return around("", "");
  }
  return wrapBody(tree, node, wrapper);
}

const holds = ({ nodes }: Tree, outer: Node, type: Node["type"]) =>
  nodes.some((node) => node.type === type && contains(outer, node));

const isUseOf = (declaration: FunctionNode, node: Node) =>
  node.type === "Identifier" && node.name === declaration.id?.name && !contains(declaration, node);

/** A constant is not hoisted, so nothing may need it early, nor assign or declare it again. */
function canBeConstant({ parentOf }: Tree, declaration: FunctionNode, uses: Node[]): boolean {
  const home = parentOf(declaration)!;
  const isHoisted = (node?: Node): boolean =>
    !!node &&
    !contains(node, declaration) &&
    (node.type === "FunctionDeclaration" || isHoisted(parentOf(node)));
  const isWritten = (use: Node, parent = parentOf(use)!) =>
    ("left" in parent && parent.left === use) || ("id" in parent && parent.id === use);

  return (
    /^(Program|BlockStatement|ExportNamedDeclaration)$/.test(home.type) &&
    uses.every((use) => use.start > declaration.start && !isHoisted(use) && !isWritten(use))
  );
}

/** `async load() {}` becomes `load: wrapper(async function () {})`. */
function wrapMethod({ code }: Tree, method: Property, node: FunctionNode, wrapper: string): Edit[] {
  const afterAsync = skipTrivia(code, method.start + "async".length);
  const keyStart = node.generator ? skipTrivia(code, afterAsync + 1) : afterAsync;
  const key = code.slice(keyStart, node.start).trimEnd();
  const head = `${key}: ${wrapper}(async function${node.generator ? "*" : ""} `;
  return [{ range: [method.start, node.start], text: head }, insert(node.end, ")")];
}

/** Keeps a declaration hoisted, and a method on its prototype. */
function wrapBody(tree: Tree, node: FunctionNode, wrapper: string): Edit[] | undefined {
  const { code } = tree;
  const { body, generator } = node;
  if (body.type !== "BlockStatement" || (generator && holds(tree, body, "Super"))) return undefined;

  const needsCall = /\b(this|arguments)\b/.test(code.slice(body.start, body.end));
  const [open, close] = generator
    ? [`yield* ${wrapper}(async function* () {`, needsCall ? "}).apply(this, arguments)" : "})()"]
    : [`${wrapper}(async () => {`, "})()"];
  const first = body.body.find((statement) => !isDirective(statement))!;
  const start = body.body.findLast(isDirective)?.end ?? body.start + 1;
  const end = body.start + code.slice(body.start, body.end - 1).trimEnd().length;
  const gap = /\r?\n[ \t]*$/.exec(code.slice(start, first.start))?.[0] ?? " ";
  const semicolon = /[{;]/.test(code[start - 1]!) ? "" : ";";
  // After a line comment, only a new line will do.
  const lastGap = code.slice(end, body.end).includes("\n") && gap === " " ? "\n" : gap;
  return [insert(start, `${semicolon}${gap}return ${open}`), insert(end, `${lastGap}${close};`)];
}
