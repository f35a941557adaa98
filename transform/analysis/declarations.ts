import type { BlockStatement, FunctionDeclaration, VariableDeclaration } from "acorn";
import { boundNames, isFunction, walk, type FunctionNode, type Node } from "../parse/ast.js";

export const isUsing = (node?: Node | null): node is VariableDeclaration =>
  node?.type === "VariableDeclaration" && node.kind.endsWith("using");

export const isAwaitUsing = (node?: Node | null): boolean =>
  isUsing(node) && node.kind === "await using";

/**
 * A function declared in a body is a `var`, but in a block it would be a `let`. That shows only
 * when its name is declared twice, or might be by `eval`. Gives those functions.
 */
export function findHoisted(owner: FunctionNode): FunctionDeclaration[] {
  const { body } = owner;
  if (body.type !== "BlockStatement") return [];
  const functions = body.body.map(withoutLabels).filter(isFunctionDeclaration);
  if (functions.length === 0) return [];
  const { counts, usesEval } = countDeclarations(owner, body);
  return functions.filter(({ id }) => usesEval || counts.get(id.name) !== 1);
}

const withoutLabels = (node: Node): Node =>
  node.type === "LabeledStatement" ? withoutLabels(node.body) : node;

const isFunctionDeclaration = (node: Node): node is FunctionDeclaration =>
  node.type === "FunctionDeclaration";

function countDeclarations(owner: FunctionNode, body: BlockStatement) {
  const names = owner.params.flatMap(boundNames);
  let usesEval = false;
  walk(body, {
    enter(node) {
      if (isFunctionDeclaration(node)) names.push(node.id.name);
      if (node.type === "VariableDeclaration" && node.kind === "var")
        names.push(...boundNames(node));
      usesEval ||= node.type === "Identifier" && node.name === "eval";
      return !isFunction(node);
    },
  });
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  return { counts, usesEval };
}
