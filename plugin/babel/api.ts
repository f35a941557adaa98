// The part of Babel's API that the plugin uses. It is the same in Babel 7 and 8.
import type { Range } from "../../transform/internal.js";

export interface Node extends Range {
  type: string;
  [field: string]: unknown;
}

export interface Comment extends Range {
  value: string;
}

export interface Tree {
  program: Node;
  comments?: Comment[] | null;
}

export interface File {
  ast: Tree;
  /** Empty if Babel was given only a tree. */
  code: string;
  scope: { crawl(): void };
  opts: {
    filename?: string | null;
    root: string;
    caller?: { name: string; supportsStaticESM?: boolean };
    parserOpts: { plugins: unknown[] };
    generatorOpts: object;
  };
}

export interface Babel {
  types: { VISITOR_KEYS: Record<string, string[]> };
  parseSync(code: string, options: object): unknown;
  transformFromAstSync(tree: never, code: string, options: object): unknown;
}

export const childKeys = (babel: Babel, node: Node): string[] =>
  babel.types.VISITOR_KEYS[node.type] ?? [];

/** What a field holds, as a list. The holes of an array are `null`. */
export const nodesAt = (node: Node, key: string) => [node[key] ?? []].flat() as (Node | null)[];

export const childrenOf = (babel: Babel, node: Node): Node[] =>
  childKeys(babel, node).flatMap((key) => nodesAt(node, key).filter((child) => child !== null));
