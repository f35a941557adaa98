// Finds the name that a module has for `withAsyncContext`, or imports it.
import {
  isDirective,
  PACKAGE_NAME,
  skipTrivia,
  type Node,
  type Resolve,
} from "../../transform/internal.js";
import type { Edit } from "./linter.js";
import { exportedName, isKeepctx, moduleOf } from "./origins.js";
import type { Tree } from "./tree.js";
import { insert } from "./wrap.js";

export const WRAPPER = "withAsyncContext";

/** Comments that tools only read above the first statement. */
const HEADER = /^#!|@(jsx|flow|ts-nocheck|license)|<reference|eslint-disable(?!-)/;

export function importWrapper(
  tree: Tree,
  resolve: Resolve,
  filename: string,
): { name: string; edits: Edit[] } {
  const { nodes, program, parentOf } = tree;
  const variables = nodes
    .filter((node) => node.type === "Identifier")
    .filter((node) => !isLabel(node, parentOf(node)!));
  const usesOf = (name: string) => variables.filter((node) => node.name === name);

  // Vue exports another function of that name.
  const isOurs = (node: Node) =>
    exportedName(node, resolve) === WRAPPER &&
    !/^(@?vue\b|#imports|$)/.test(moduleOf(node, resolve) ?? "") &&
    !isTypeOnly(parentOf(node)) &&
    !isTypeOnly(parentOf(parentOf(node)!));
  const known = variables.find(isOurs);
  if (known && usesOf(known.name).every(isOurs)) return { name: known.name, edits: [] };

  let name = WRAPPER;
  for (let n = 2; usesOf(name).length > 0; n++) name = `${WRAPPER}${n}`;
  const specifier = (as: string) => (name === WRAPPER ? name : WRAPPER + as + name);

  const sibling = program.body
    .filter((node) => node.type === "ImportDeclaration")
    .filter((node) => isKeepctx(node.source.value) && !isTypeOnly(node))
    .flatMap((node) => node.specifiers)
    .findLast((node) => node.type === "ImportSpecifier");
  if (sibling) return { name, edits: [insert(sibling.end, `, ${specifier(" as ")}`)] };

  const statement = isCommonJs(tree, filename)
    ? `const { ${specifier(": ")} } = require("${PACKAGE_NAME}");`
    : `import { ${specifier(" as ")} } from "${PACKAGE_NAME}";`;
  return { name, edits: [insert(topOf(tree), `${statement}\n`)] };
}

/** The `a` of `x.a`, `{ a: x }` and `import { a as x }`, which is no variable. */
function isLabel(node: Node, parent: Node): boolean {
  if (parent.type === "ImportSpecifier") return parent.imported === node;
  if (parent.type === "MemberExpression") return parent.property === node && !parent.computed;
  return "computed" in parent && "key" in parent && parent.key === node && !parent.computed;
}

const isTypeOnly = (node?: Node) => !!node && "importKind" in node && node.importKind === "type";

function isCommonJs({ code, program, isModule }: Tree, filename: string): boolean {
  if (program.body.some((node) => /^(Import|Export)/.test(node.type))) return false;
  if (/\.(m[jt]s|tsx?|vue)$/.test(filename)) return false;
  return !isModule || /\.c[jt]s$/.test(filename) || /\brequire\(|\bexports\b/.test(code);
}

/** Ahead of the first statement, and of the comments that belong to it. */
function topOf({ code, program, comments }: Tree): number {
  let { start } = program.body.find((node) => !isDirective(node))!;
  for (const comment of comments.filter(({ end }) => end <= start).reverse()) {
    const isAttached =
      skipTrivia(code, comment.end) >= start && !/\n\s*\n/.test(code.slice(comment.end, start));
    if (!isAttached || HEADER.test(code.slice(comment.start, comment.end))) break;
    start = comment.start;
  }
  return start;
}
