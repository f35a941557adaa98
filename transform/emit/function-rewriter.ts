// Hands each piece of syntax that can suspend, or land a rejection, to its file in syntax/.
// Everything happens on leaving a node, when its inside is known and edited.
import type { ForOfStatement, ForStatement, VariableDeclaration } from "acorn";
import { contains, type FunctionNode, type Node, type Range } from "../parse/ast.js";
import type { Editor } from "./editor.js";
import { rewriteAwait } from "./syntax/await.js";
import { rewriteForAwait } from "./syntax/for-await.js";
import { rewriteFunction } from "./syntax/function.js";
import { mayBeThenable, rewriteReturned } from "./syntax/return.js";
import { resumeAfter, rewriteTry } from "./syntax/try.js";
import { isAwaitUsing, isUsing, moveUsingBeforeLoop, moveUsingIntoBody } from "./syntax/using.js";
import { resumeAfterDisposal, rewritePlainUsing, watchResources } from "./syntax/using.js";
import type { Run } from "./syntax/using.js";
import { rewriteYield } from "./syntax/yield.js";

/** Sees the nodes of one async function, apart from those of the functions inside it. */
export class FunctionRewriter {
  readonly #editor: Editor;
  readonly #function: FunctionNode;
  readonly #ancestors: Node[] = [];
  /** The offset of the last place that can suspend. A node being left holds it, or holds none. */
  #lastSuspension = -1;
  readonly #methods: ReadonlySet<string>;
  /** One for each block that awaits its resources. */
  #runs?: Map<Node, Run>;

  constructor(editor: Editor, node: FunctionNode) {
    this.#editor = editor;
    this.#function = node;
    this.#methods = editor.enterFunction();
  }

  enter(node: Node): void {
    this.#ancestors.push(node);
  }

  leave(node: Node): void {
    const editor = this.#editor;
    this.#ancestors.pop();
    switch (node.type) {
      case "AwaitExpression":
        rewriteAwait(editor, node, {
          closesIterator: this.#closesIterator(node),
          isStatement: this.#ancestors.at(-1)?.type === "ExpressionStatement",
        });
        return this.#suspendsAt(node);
      case "YieldExpression":
        rewriteYield(editor, node);
        return this.#suspendsAt(node);
      case "ReturnStatement":
        if (node.argument) this.#returned(node.argument);
        return editor.endStatement(node);
      case "ExpressionStatement":
      case "ThrowStatement":
        return editor.endStatement(node);
      case "VariableDeclaration":
        return this.#declaration(node);
      case "BlockStatement":
        if (node !== this.#function.body && this.#runs?.has(node))
          resumeAfterDisposal(editor, node);
        return;
      case "TryStatement":
        if (this.#suspendsIn(node)) rewriteTry(editor, node);
        return;
      case "ForOfStatement":
        return this.#forOf(node);
      case "ForStatement":
        return this.#for(node);
    }
  }

  /** Tells whether the function was changed. */
  finish(): boolean {
    const { body } = this.#function;
    if (body.type !== "BlockStatement") this.#returned(body);
    const usesScope = this.#methods.size > 0;
    if (usesScope) {
      rewriteFunction(this.#editor, this.#function, this.#lastSuspension >= 0, this.#methods);
    }
    this.#editor.leaveFunction();
    return usesScope;
  }

  #returned(value: Node): void {
    const { generator } = this.#function;
    if (!generator && !mayBeThenable(value)) return;
    rewriteReturned(this.#editor, value, generator);
    if (generator) this.#suspendsAt(value);
  }

  #declaration(node: VariableDeclaration): void {
    const parent = this.#ancestors.at(-1);
    if (parent && "left" in parent && parent.left === node) return;
    if (isUsing(node)) this.#using(node, parent!);
    if (parent?.type !== "ForStatement" || parent.init !== node) this.#editor.endStatement(node);
  }

  #using(node: VariableDeclaration, parent: Node): void {
    const siblings = parent.type === "BlockStatement" ? parent.body : [node];
    if (!siblings.some(isAwaitUsing)) return rewritePlainUsing(this.#editor, node);
    const runs = (this.#runs ??= new Map());
    if (!runs.has(parent)) runs.set(parent, { length: 0 });
    watchResources(this.#editor, node, runs.get(parent)!);
    this.#suspendsAt(node);
  }

  #forOf(loop: ForOfStatement): void {
    const { left, body } = loop;
    if (loop.await) {
      rewriteForAwait(this.#editor, loop, this.#withLabels(loop).range);
      return this.#suspendsAt(loop);
    }
    if (isUsing(left) && left.kind === "await using") {
      moveUsingIntoBody(this.#editor, left, body);
      this.#suspendsAt(body);
    }
    // A rejection in the body closes the iterator, which runs user code.
    if (this.#suspendsIn(body)) resumeAfter(this.#editor, body);
  }

  #for(loop: ForStatement): void {
    if (!isAwaitUsing(loop.init)) return;
    const { range, labels } = this.#withLabels(loop);
    moveUsingBeforeLoop(this.#editor, loop, range, labels);
  }

  #withLabels(loop: Node): { range: Range; labels: string[] } {
    const first = this.#ancestors.findLastIndex((node) => node.type !== "LabeledStatement") + 1;
    const labelled = this.#ancestors
      .slice(first)
      .filter((node) => node.type === "LabeledStatement");
    return { range: labelled[0] ?? loop, labels: labelled.map(({ label }) => label.name) };
  }

  #closesIterator(node: Node): boolean {
    return this.#ancestors.some(
      (outer) =>
        outer.type === "ArrayPattern" ||
        (outer.type === "ForOfStatement" && contains(outer.left, node)),
    );
  }

  #suspendsAt({ start }: Range): void {
    this.#lastSuspension = Math.max(this.#lastSuspension, start);
  }

  #suspendsIn({ start }: Range): boolean {
    return this.#lastSuspension >= start;
  }
}
