// Gives the transform's analysis a tree like acorn's. A linter's own has cycles through `parent`,
// and some parsers give only `range` for `start` and `end`.
import type { Comment, Program } from "acorn";
import type { Node, Parsed } from "../../transform/internal.js";
import type { LinterNode, SourceCode } from "./linter.js";

export interface Tree extends Parsed {
  code: string;
  /** Every node, each ahead of those inside it. */
  nodes: Node[];
  parentOf(node: Node): Node | undefined;
}

const isNode = (value: unknown): boolean =>
  typeof (value as LinterNode | null | undefined)?.type === "string";

/** Gives nothing for a tree of another language, unless its root looks like JavaScript's. */
export function copyTree(source: SourceCode): Tree | undefined {
  const parents = new Map<Node, Node | undefined>();

  // Only the fields that the linter itself walks hold syntax. A parser may keep anything in others.
  function copy(value: unknown, parent?: Node): unknown {
    if (Array.isArray(value)) return value.map((item) => copy(item, parent));
    const original = value as LinterNode & Record<string, unknown>;
    if (!isNode(original) || !original.range) return null;
    const node = {} as Node & Record<string, unknown>;
    parents.set(node, parent);
    for (const key of Object.keys(original)) {
      if (key !== "parent" && typeof original[key] !== "object") node[key] = original[key];
    }
    for (const key of source.visitorKeys[original.type] ?? []) {
      node[key] = copy(original[key], node);
    }
    [node.start, node.end] = original.range;
    return node;
  }

  const program = copy(source.ast) as Program | null;
  if (!Array.isArray(program?.body)) return undefined;
  const comments = source
    .getAllComments()
    .map(({ type, value, range: [start, end] }) => ({ type, value, start, end }) as Comment);
  return {
    code: source.text,
    program,
    comments,
    isModule: program.sourceType === "module",
    nodes: [...parents.keys()],
    parentOf: (node) => parents.get(node),
  };
}

/** In the order of the source, whatever order the parser gave the fields. */
export const childrenOf = (node: Node): Node[] =>
  (Object.values(node).flat().filter(isNode) as Node[]).sort((a, b) => a.start - b.start);
