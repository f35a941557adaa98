// Walks one async function in the order in which it runs, to find the calls that can follow a
// suspension. ESLint's code paths would not do: they have no edge for a rejection or a disposal.
import type {
  BlockStatement,
  CallExpression,
  NewExpression,
  SwitchStatement,
  TryStatement,
} from "acorn";
import {
  contains,
  isFunction,
  unwrap,
  type Binding,
  type FunctionNode,
  type Node,
  type Resolve,
} from "../../transform/internal.js";
import { functionsRunBy } from "./callbacks.js";
import { exportedName } from "./imports.js";
import { isLost, join, Paths, type State } from "./paths.js";
import { childrenOf } from "./tree.js";

type Loop = Extract<Node, { type: `${"For" | "ForIn" | "ForOf" | "While" | "DoWhile"}Statement` }>;

const isAwaitUsing = (node: Node | null | undefined) =>
  node?.type === "VariableDeclaration" && node.kind === "await using";

/** Gives each such call, with the suspension that it follows. A block is a function's body. */
export function findLateCalls(
  root: FunctionNode | BlockStatement,
  resolve: Resolve,
): Map<CallExpression, Node> {
  const late = new Map<CallExpression, Node>();
  const paths = new Paths();
  const entered = new Set<Node>([root]);
  /** For each half of a `[promise, restore] = executeAsync(…)`, the state that it was made in. */
  const promises = new Map<Binding | undefined, State>();
  const restorers = new Map<Binding | undefined, State>();

  function visit(node: Node | null | undefined, labels: string[] = []): void {
    if (!node || isFunction(node) || paths.state === "unreachable") return;
    switch (node.type) {
      case "AwaitExpression":
        visit(node.argument);
        return suspend(node, promises.get(resolve(node.argument)));
      case "YieldExpression":
        visit(node.argument);
        return suspend(node);
      case "CallExpression":
      case "NewExpression":
        return visitCall(node);
      case "VariableDeclarator":
        return visitAssignment(node.id, node.init);
      case "AssignmentExpression":
        if (node.left.type.endsWith("Pattern")) return visitAssignment(node.left, node.right);
        visit(node.left);
        return visit(node.right);
      case "AssignmentPattern":
        return paths.maybe(() => visit(node.right));
      case "LogicalExpression":
        visit(node.left);
        return paths.maybe(() => visit(node.right));
      case "ConditionalExpression":
      case "IfStatement":
        visit(node.test);
        return paths.either(
          () => visit(node.consequent),
          () => visit(node.alternate),
        );
      case "PropertyDefinition":
        visit(node.key);
        return node.static ? visit(node.value) : undefined;
      case "BlockStatement":
        return visitStatements(node.body);
      case "ReturnStatement":
        visit(node.argument);
        if (isFunction(root) && root.generator && node.argument) suspend(node);
        return paths.jump("return");
      case "ThrowStatement":
        visit(node.argument);
        return paths.jump("throw");
      case "BreakStatement":
        return paths.jump(node.label ? `break ${node.label.name}` : "break");
      case "ContinueStatement":
        return paths.jump(node.label ? `continue ${node.label.name}` : "continue");
      case "LabeledStatement": {
        const { name } = node.label;
        return paths.land([`break ${name}`], () => visit(node.body, [...labels, name]));
      }
      case "SwitchStatement":
        return paths.land(["break"], () => visitSwitch(node));
      case "TryStatement":
        return paths.finally(
          () => visitTry(node),
          () => visit(node.finalizer),
        );
      case "ForStatement":
        visit(node.init);
        return disposing(node.init, () => visitLoop(node, labels));
      case "ForInStatement":
      case "ForOfStatement":
        visit(node.right);
        return visitLoop(node, labels);
      case "WhileStatement":
      case "DoWhileStatement":
        return visitLoop(node, labels);
      default:
        for (const child of childrenOf(node)) visit(child);
    }
  }

  /** A promise of `executeAsync` restores its state before it rejects. */
  function suspend(node: Node, onRejection?: State) {
    if (paths.state === "unreachable") return;
    if (paths.state === "kept") paths.state = node;
    paths.mayJump("throw", onRejection);
  }

  function visitCall(call: CallExpression | NewExpression) {
    for (const part of [call.callee, ...call.arguments]) visit(part);
    paths.state = restorers.get(resolve(call.callee)) ?? paths.state;
    paths.mayJump("throw");

    const { state } = paths;
    if (!isLost(state)) return;
    if (call.type === "CallExpression" && !late.has(call)) late.set(call, state);
    for (const callback of functionsRunBy(call, resolve)) {
      if (entered.has(callback) || !contains(root, callback)) continue;
      entered.add(callback);
      paths.contain(() => [...callback.params, callback.body].forEach((part) => visit(part)));
      paths.state = state;
    }
  }

  function visitAssignment(target: Node, value: Node | null | undefined) {
    visit(value);
    visit(target);
    const call = value && unwrap(value);
    if (target.type !== "ArrayPattern" || call?.type !== "CallExpression") return;
    // Vue compiles `<script setup>` to the same shape, with a `withAsyncContext` of its own.
    if (!/^(executeAsync|withAsyncContext)$/.test(exportedName(call.callee, resolve) ?? "")) return;
    const [promise, restore] = target.elements.map((element) => element && resolve(element));
    if (promise) promises.set(promise, paths.state);
    if (restore) restorers.set(restore, paths.state);
  }

  function visitStatements(statements: Node[]) {
    const next = statements.findIndex(isAwaitUsing) + 1 || statements.length;
    for (const statement of statements.slice(0, next)) visit(statement);
    const last = statements[next - 1];
    // Later ones are disposed of at the same place, so the first stands for them all.
    disposing(last, () => statements.slice(next).forEach((statement) => visit(statement)));
  }

  /** An `await using` suspends where its scope ends, not where it stands. */
  function disposing(declaration: Node | null | undefined, scope: () => void) {
    if (isAwaitUsing(declaration)) paths.finally(scope, () => suspend(declaration!));
    else scope();
  }

  function visitLoop(loop: Loop, labels: string[]) {
    const continues = ["continue", ...labels.map((label) => `continue ${label}`)];
    const visitBody = () => paths.land(continues, () => visit(loop.body));

    function round() {
      if ("left" in loop) {
        if (loop.type === "ForOfStatement" && loop.await) suspend(loop);
        paths.mayJump("break");
        visit(loop.left);
        return disposing(loop.left, visitBody);
      }
      if (loop.type === "DoWhileStatement") visitBody();
      visit(loop.test);
      const isLiteral = !loop.test || loop.test.type === "Literal";
      if (!isLiteral) paths.mayJump("break");
      else if (loop.test?.type === "Literal" && !loop.test.value) paths.jump("break");
      if (loop.type !== "DoWhileStatement") visitBody();
      if (loop.type === "ForStatement") visit(loop.update);
    }
    paths.land(["break"], () => paths.repeat(round));
  }

  function visitSwitch({ discriminant, cases }: SwitchStatement) {
    visit(discriminant);
    const matched = cases.map(({ test }) => (visit(test), paths.state));
    const unmatched = paths.state;
    if (cases.every(({ test }) => test)) paths.mayJump("break");
    paths.state = "unreachable";
    for (const [index, { test, consequent }] of cases.entries()) {
      paths.state = join(paths.state, test ? matched[index]! : unmatched);
      visitStatements(consequent);
    }
  }

  function visitTry({ block, handler }: TryStatement) {
    function attempt() {
      // Nearly anything can throw. Calls and suspensions add the states that come later.
      paths.mayJump("throw");
      visit(block);
    }
    if (!handler) return attempt();
    const thrown = paths.intercept(["throw"], attempt);
    const completed = paths.state;
    paths.state = thrown;
    visit(handler);
    paths.state = join(completed, paths.state);
  }

  visit(isFunction(root) ? root.body : root);
  return late;
}
