// What the analysis decides about a function, and the emitter carries out. No plan holds code.
import type * as acorn from "acorn";
import type { FunctionNode, Node, Range } from "../parse/ast.js";

export interface FunctionPlan {
  node: FunctionNode;
  /** From the inside out, so that each goes around the ones before it. */
  rewrites: Rewrite[];
  /** Absent if it never suspends, and only has a returned thenable to carry. */
  shelter?: Shelter;
  /** Declarations in the body that would mean something else in a block. */
  hoisted: acorn.FunctionDeclaration[];
  /** It suspends where a rejection closes an iterator. */
  closesIterator: boolean;
  /** It has an `await using`. */
  awaitsResources: boolean;
  /** One stands directly in its body. */
  bodyAwaitsResources: boolean;
}

/**
 * Where code goes that a `finally` must follow. Bundlers read a `try` block in their own way, and a
 * `catch` block as they read any other.
 */
export type Shelter = "try" | "catch";

/** A loop with its labels, which must stay directly on it. */
export interface Labelled extends Range {
  labels: string[];
}

export interface Resource {
  declarator: acorn.VariableDeclarator;
  /** For the second of a block's awaited resources with no plain `using` between: the first. */
  follows?: acorn.VariableDeclarator;
}

export interface Operand {
  node: Node;
  as: "boolean" | "string";
}

/** An `await import()` that stays as it is written, with whatever picks its exports. */
export type KeptImport = {
  /** Parts of the pattern that run the program's code once the module is there. */
  afterwards: Node[];
  /** Parts of the specifier that do, with what the specifier makes of each one's value. */
  operands: Operand[];
} & (
  | { form: "declarator" | "statement" | "member" | "value"; node: Node }
  | { form: "call"; node: acorn.CallExpression }
);

export type Rewrite =
  | { kind: "await"; node: acorn.AwaitExpression; isStatement: boolean; closesIterator: boolean }
  | { kind: "await import"; kept: KeptImport }
  | { kind: "yield"; node: acorn.YieldExpression; closesIterator: boolean }
  | { kind: "returned value"; node: Node; isAwaited: boolean }
  | { kind: "bare return"; node: acorn.ReturnStatement }
  | { kind: "try"; node: acorn.TryStatement }
  | { kind: "body of for of"; node: Node; shelter: Shelter }
  | { kind: "target of for of"; node: acorn.ForOfStatement; labelled: Labelled; shelter: Shelter }
  | { kind: "for await"; node: acorn.ForOfStatement; labelled: Labelled; shelter: Shelter }
  | { kind: "plain using"; node: acorn.VariableDeclaration }
  | { kind: "watched using"; node: acorn.VariableDeclaration; resources: Resource[] }
  | { kind: "block with await using"; node: acorn.BlockStatement; shelter: Shelter }
  | { kind: "using in for of"; node: acorn.VariableDeclaration; body: Node }
  | { kind: "await using in for"; node: acorn.ForStatement; labelled: Labelled; shelter: Shelter }
  | { kind: "semicolon"; node: Node };

export type RewriteOf<Kind extends Rewrite["kind"]> = Extract<Rewrite, { kind: Kind }>;
