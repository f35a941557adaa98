// Decides what each piece of syntax needs that can suspend, or land a rejection. Everything happens
// on leaving a node, when its inside is known.
import type * as acorn from "acorn";
import { contains, type FunctionNode, type Node, type Range } from "../parse/ast.js";
import { findHoisted, isAwaitUsing, isUsing } from "./declarations.js";
import { keepImport } from "./imports.js";
import type { FunctionPlan, Labelled, Resource, Rewrite, Shelter } from "./plan.js";
import { mayBeThenable } from "./returned.js";
import { hasDeadBranch } from "./shelter.js";

/** Sees the nodes of one async function, apart from those of the functions inside it. */
export class FunctionPlanner {
  readonly #plan: FunctionPlan;
  /** Absent where no bundler will read the code. */
  readonly #concernsBundler?: (node: Node) => boolean;
  readonly #ancestors: Node[] = [];
  // A node that is being left holds the last of each of these, or holds none.
  #lastSuspension = -1;
  #lastDeadBranch = -1;
  /** Where the last expression or declarator ends that gains a closing bracket. */
  #lastWrappedEnd = -1;
  /** For each block with an `await using`: its awaited resources since the last plain `using`. */
  #runs?: Map<Node, acorn.VariableDeclarator[]>;
  /** The loops that suspend in their target. */
  #suspendingHeads?: Set<Node>;

  constructor(node: FunctionNode, concernsBundler?: (node: Node) => boolean) {
    this.#concernsBundler = concernsBundler;
    this.#plan = {
      node,
      rewrites: [],
      hoisted: [],
      closesIterator: false,
      awaitsResources: false,
      bodyAwaitsResources: false,
    };
  }

  enter(node: Node): void {
    this.#ancestors.push(node);
  }

  leave(node: Node): void {
    this.#ancestors.pop();
    const parent = this.#ancestors.at(-1);
    if (parent?.type === "ForOfStatement" && parent.left === node && this.#suspendsIn(node)) {
      (this.#suspendingHeads ??= new Set()).add(parent);
    }
    if (hasDeadBranch(node)) this.#lastDeadBranch = Math.max(this.#lastDeadBranch, node.start);
    switch (node.type) {
      case "AwaitExpression":
        return this.#await(node);
      case "YieldExpression":
        this.#wrap(node, { kind: "yield", node, closesIterator: this.#closesIterator() });
        return this.#suspendsAt(node);
      case "ReturnStatement":
        return this.#return(node);
      case "ExpressionStatement":
      case "ThrowStatement":
        return this.#endStatement(node);
      case "VariableDeclaration":
        return this.#declaration(node);
      case "BlockStatement":
        return this.#block(node);
      case "TryStatement":
        if (this.#suspendsIn(node)) this.#add({ kind: "try", node });
        return;
      case "ForOfStatement":
        return this.#forOf(node);
      case "ForStatement":
        return this.#for(node);
    }
  }

  /** Gives no plan for a function that needs no change. */
  finish(): FunctionPlan | undefined {
    const plan = this.#plan;
    const { body } = plan.node;
    if (body.type !== "BlockStatement") this.#returned(body);
    if (this.#suspendsIn(body)) {
      plan.shelter = this.#shelterFor(body);
      plan.hoisted = findHoisted(plan.node);
    }
    return plan.rewrites.length > 0 ? plan : undefined;
  }

  #await(node: acorn.AwaitExpression): void {
    this.#suspendsAt(node);
    const closesIterator = this.#closesIterator();
    const kept = !closesIterator && keepImport(node, this.#ancestors, this.#isInOwnTry(node));
    if (kept) {
      const rewrite = { kind: "await import", kept } as const;
      return kept.node.type === "ExpressionStatement"
        ? this.#add(rewrite)
        : this.#wrap(kept.node, rewrite);
    }
    const isStatement = this.#ancestors.at(-1)?.type === "ExpressionStatement";
    this.#wrap(node, { kind: "await", node, isStatement, closesIterator });
  }

  #return(node: acorn.ReturnStatement): void {
    if (node.argument) {
      this.#returned(node.argument);
      this.#endStatement(node);
    } else if (this.#plan.node.generator) {
      this.#add({ kind: "bare return", node });
      this.#suspendsAt(node);
    }
  }

  /** An async generator awaits whatever it returns. */
  #returned(node: Node): void {
    const isAwaited = this.#plan.node.generator;
    if (isAwaited) this.#suspendsAt(node);
    if (isAwaited || mayBeThenable(node))
      this.#wrap(node, { kind: "returned value", node, isAwaited });
  }

  #declaration(node: acorn.VariableDeclaration): void {
    const parent = this.#ancestors.at(-1)!;
    if (isAwaitUsing(node)) this.#plan.awaitsResources = true;
    if ("left" in parent && parent.left === node) return;
    if (isUsing(node)) this.#using(node, parent);
    if (parent.type !== "ForStatement" || parent.init !== node) this.#endStatement(node);
  }

  #using(node: acorn.VariableDeclaration, parent: Node): void {
    const last = node.declarations.at(-1)!;
    const siblings = parent.type === "BlockStatement" ? parent.body : [node];
    if (!siblings.some(isAwaitUsing)) return this.#wrap(last, { kind: "plain using", node });

    const runs = (this.#runs ??= new Map<Node, acorn.VariableDeclarator[]>());
    const run = (isAwaitUsing(node) && runs.get(parent)) || [];
    runs.set(parent, run);
    const resources = node.declarations.map((declarator): Resource => {
      if (isAwaitUsing(node)) run.push(declarator);
      return { declarator, follows: run.length === 2 ? run[0] : undefined };
    });
    this.#wrap(last, { kind: "watched using", node, resources });
    this.#suspendsAt(node);
  }

  #block(node: acorn.BlockStatement): void {
    if (!this.#runs?.has(node)) return;
    if (node === this.#plan.node.body) this.#plan.bodyAwaitsResources = true;
    else this.#add({ kind: "block with await using", node, shelter: this.#shelterFor(node) });
  }

  #forOf(node: acorn.ForOfStatement): void {
    const { left, body } = node;
    if (isUsing(left) && (node.await || isAwaitUsing(left))) {
      this.#add({ kind: "using in for of", node: left, body });
      this.#suspendsAt(body);
    }
    if (node.await) {
      const labelled = this.#withLabels(node);
      this.#add({ kind: "for await", node, labelled, shelter: this.#shelterFor(node) });
      this.#suspendsAt(node);
    } else if (this.#suspendingHeads?.has(node)) {
      const labelled = this.#withLabels(node);
      this.#add({ kind: "target of for of", node, labelled, shelter: this.#shelterFor(node) });
    } else if (this.#suspendsIn(body)) {
      // A rejection in the body closes the iterator, which runs the program's code.
      this.#add({ kind: "body of for of", node: body, shelter: this.#shelterFor(body) });
    }
  }

  #for(node: acorn.ForStatement): void {
    if (!isAwaitUsing(node.init)) return;
    const labelled = this.#withLabels(node);
    this.#add({ kind: "await using in for", node, labelled, shelter: this.#shelterFor(node) });
  }

  /** `await x++` cannot go on with `(y)` on the next line, but `resume(…)` can. */
  #endStatement(node: Node): void {
    if (this.#lastWrappedEnd === node.end) this.#add({ kind: "semicolon", node });
  }

  #withLabels(loop: Node): Labelled {
    const first = this.#ancestors.findLastIndex((node) => node.type !== "LabeledStatement") + 1;
    const labelled = this.#ancestors
      .slice(first)
      .filter((node) => node.type === "LabeledStatement");
    const { start, end } = labelled[0] ?? loop;
    return { start, end, labels: labelled.map(({ label }) => label.name) };
  }

  /** In the program's own `try` an import is optional, and Metro sees that only in a `try` block. */
  #shelterFor(node: Node): Shelter {
    if (!this.#concernsBundler) return "try";
    const isAffected = this.#lastDeadBranch >= node.start || this.#concernsBundler(node);
    return isAffected && !this.#isInOwnTry(node) ? "catch" : "try";
  }

  #isInOwnTry(node: Node): boolean {
    return this.#ancestors.some(
      (outer) => outer.type === "TryStatement" && contains(outer.block, node),
    );
  }

  /** In an array pattern, a rejection closes an iterator before any statement could resume. */
  #closesIterator(): boolean {
    const closes = this.#ancestors.some((outer) => outer.type === "ArrayPattern");
    this.#plan.closesIterator ||= closes;
    return closes;
  }

  #add(rewrite: Rewrite): void {
    this.#plan.rewrites.push(rewrite);
  }

  #wrap({ end }: Range, rewrite: Rewrite): void {
    this.#lastWrappedEnd = Math.max(this.#lastWrappedEnd, end);
    this.#add(rewrite);
  }

  #suspendsAt({ start }: Range): void {
    this.#lastSuspension = Math.max(this.#lastSuspension, start);
  }

  #suspendsIn({ start }: Range): boolean {
    return this.#lastSuspension >= start;
  }
}
