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

const NOT_SYNTAX = new Set(["parent", "loc", "range", "tokens", "comments", "templateBody"]);

const isNode = (value: unknown): boolean =>
  typeof (value as LinterNode | null | undefined)?.type === "string";

export function copyTree(source: SourceCode): Tree {
  const parents = new Map<Node, Node | undefined>();

  function copy(value: unknown, parent?: Node): unknown {
    if (Array.isArray(value)) return value.map((item) => copy(item, parent));
    if (!isNode(value)) return value;
    const original = value as LinterNode & Record<string, unknown>;
    const [start, end] = original.range;
    const node = {} as Node & Record<string, unknown>;
    parents.set(node, parent);
    for (const key of Object.keys(original)) {
      if (!NOT_SYNTAX.has(key)) node[key] = copy(original[key], node);
    }
    return Object.assign(node, { start, end });
  }

  const program = copy(source.ast) as Program;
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
