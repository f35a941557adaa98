// A guard such as `typeof process !== "undefined"` also tells Node from a browser. So it may find a
// `process` only if all that it guards is getting hold of the probe's result.
import { boundNames, unwrap, type Node } from "../parse/ast.js";
import { hasSequence, isProcess, ownerOfProbe, ownersInGuard } from "./shapes.js";

/** Judges the code behind one guard, in order, and learns which names hold the result. */
export class GuardedCode {
  readonly #processNames: Set<string>;
  readonly #code: string;
  readonly #holders = new Set<string>();
  #returnsResult = false;

  constructor(code: string, processNames: Set<string>) {
    this.#code = code;
    this.#processNames = processNames;
  }

  /** If so, the code that a `return` skips is another way to that result. */
  get returnsResult(): boolean {
    return this.#returnsResult;
  }

  /** The probe's result, a part of it, or what a call of such a part gives. */
  isResult(expression: Node): boolean {
    const node = unwrap(expression);
    if (node !== expression && hasSequence(expression)) return false;
    if (ownerOfProbe(node, this.#processNames) || this.#holders.has(this.#text(node))) return true;
    switch (node.type) {
      case "MemberExpression":
        return this.isResult(node.object);
      case "CallExpression":
      case "NewExpression":
        return this.isResult(node.callee) && node.arguments.every((each) => this.#isInert(each));
      case "AssignmentExpression":
        return this.isResult(node.right) && this.#hold(node.left);
      case "LogicalExpression":
        return this.#isResultAmong(node.left, node.right);
      case "ConditionalExpression":
        return this.#isCheck(node.test) && this.#isResultAmong(node.consequent, node.alternate);
      default:
        return false;
    }
  }

  /** Whether a statement only checks, stores or returns the result. */
  onlyTakesResult = (node: Node | null | undefined): boolean => {
    if (!node) return true;
    switch (node.type) {
      case "BlockStatement":
        return node.body.every(this.onlyTakesResult);
      case "ExpressionStatement":
        return this.isResult(node.expression);
      case "VariableDeclaration":
        return node.declarations.every(
          ({ id, init }) => !init || (this.isResult(init) && this.#hold(id)),
        );
      case "ReturnStatement":
        if (node.argument && this.isResult(node.argument)) return (this.#returnsResult = true);
        return !node.argument || isNothing(node.argument);
      case "IfStatement":
        return (
          this.#isCheck(node.test) &&
          this.onlyTakesResult(node.consequent) &&
          this.isFallback(node.alternate)
        );
      case "TryStatement":
        // Its `catch` is for a probe that fails, and this one does not.
        return this.onlyTakesResult(node.block) && !node.finalizer;
      default:
        return false;
    }
  };

  /** Whether a statement only stands in for the result, so that a browser may skip it. */
  isFallback = (node: Node | null | undefined): boolean => {
    if (!node || node.type === "ThrowStatement") return true;
    if (node.type === "ReturnStatement") return this.#returnsResult || this.onlyTakesResult(node);
    if (node.type === "BlockStatement") return node.body.every(this.isFallback);
    if (node.type !== "ExpressionStatement") return this.onlyTakesResult(node);
    const { expression } = node;
    return (
      expression.type === "AssignmentExpression" && this.#holders.has(this.#text(expression.left))
    );
  };

  #text = ({ start, end }: Node) => this.#code.slice(start, end);

  #hold(target: Node): true {
    for (const name of [this.#text(target), ...boundNames(target)]) this.#holders.add(name);
    return true;
  }

  #isCheck = (node: Node) =>
    this.isResult(node) || ownersInGuard(node, this.#processNames) !== undefined;

  #isInert = (node: Node): boolean =>
    node.type === "ObjectExpression"
      ? node.properties.every((each) => each.type === "Property" && this.#isInert(each.value))
      : !isProcess(node, this.#processNames) && this.#isCheck(node);

  #isResultAmong(...parts: Node[]): boolean {
    const others = parts.filter((part) => !this.isResult(part));
    return others.length < parts.length && others.every(this.#isCheck);
  }
}

function isNothing(expression: Node): boolean {
  const node = unwrap(expression);
  if (node.type === "UnaryExpression")
    return node.operator === "void" && node.argument.type === "Literal";
  return node.type === "Literal"
    ? node.raw === "null"
    : node.type === "Identifier" && node.name === "undefined";
}
