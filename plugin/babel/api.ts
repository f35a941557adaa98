// The part of Babel's API that the plugin uses. It is the same in Babel 7 and 8.
import type { Range } from "../../transform/internal.js";

export interface Position {
  line: number;
  column: number;
}

export interface Node extends Range {
  type: string;
  /** Nodes that a plugin made may have none. */
  loc?: { start: Position; end: Position } | null;
  // oxlint-disable-next-line no-explicit-any -- Babel's own types are no dependency of keepctx.
  [field: string]: any;
}

export interface Comment extends Range {
  value: string;
}

export interface Tree {
  program: Node;
  comments?: Comment[] | null;
}

export type Visit = (...args: unknown[]) => void;

/** A plugin as Babel has loaded it. */
export interface Plugin {
  key: string;
  visitor: Record<string, { exit?: Visit[] } | undefined>;
  post?: Visit;
}

export interface File {
  ast: Tree;
  /** Empty if Babel was given only a tree. */
  code: string;
  /** Set if another compiler wrote the code. */
  inputMap?: object | null;
  scope: { crawl(): void };
  opts: {
    filename?: string | null;
    root: string;
    /** Those of the presets too. */
    plugins: Plugin[];
    /** Only with `passPerPreset`. */
    presets: unknown[];
    caller?: { name: string; supportsStaticESM?: boolean };
    parserOpts: { allowAwaitOutsideFunction?: boolean; allowYieldOutsideFunction?: boolean };
    wrapPluginVisitorMethod?: ((plugin: string, phase: string, visit: Visit) => Visit) | null;
  };
}

export interface Babel {
  types: {
    VISITOR_KEYS: Record<string, string[]>;
    isExpression(node: Node): boolean;
    isStatement(node: Node): boolean;
  };
  parseSync(code: string, options: object): unknown;
}

/** The fields of a node that hold other nodes. */
export const childKeys = (babel: Babel, node: Node): string[] =>
  babel.types.VISITOR_KEYS[node.type] ?? [];

/** The nodes in one field, which may hold one, a list with holes, or nothing. */
export function nodesAt(node: Node, key: string): Node[] {
  const value = node[key];
  if (Array.isArray(value)) return value.includes(null) ? value.filter(Boolean) : value;
  return value ? [value] : [];
}

/** The nodes in all fields. */
export const childrenOf = (babel: Babel, node: Node): Node[] =>
  childKeys(babel, node).flatMap((key) => nodesAt(node, key));
