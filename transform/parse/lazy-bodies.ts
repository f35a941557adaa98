// The fast path. Most of a module lies in functions that no walk enters, so a function's body is
// parsed only when its statements are asked for. The tree is the one that a full parse gives.
import { tokTypes, type BlockStatement, type Parser, type TokenType } from "acorn";
import type { FunctionNode } from "./ast.js";
import { matchBraces } from "./braces.js";

/** The part of acorn's parser that is called or replaced here. */
interface FunctionParser {
  input: string;
  pos: number;
  start: number;
  end: number;
  type: TokenType;
  strict: boolean;
  exprAllowed: boolean;
  context: unknown[];
  scopeStack: unknown[];
  parseFunctionBody(
    node: FunctionNode,
    isArrow: boolean,
    isMethod: boolean,
    forInit: unknown,
  ): void;
  readToken_lt_gt(code: number): void;
  semicolon(): void;
}

/** In characters. Below this there is nothing to gain, so every syntax error is still reported. */
const SMALL_MODULE = 2000;

/** After `<`, this `>` may end type arguments: `f<T>(x)`. */
const MAY_END_TYPES = />+[ \t]*[^ \t\w$=>"'!+-]/y;

/** Passes over the bodies of functions. Whatever it throws, the remedy is a full parse. */
export function parseBodiesLazily(Base: typeof Parser): typeof Parser {
  return class extends (Base as unknown as new () => FunctionParser) {
    readonly findClose = this.input.length > SMALL_MODULE ? matchBraces(this.input) : undefined;
    /** In this statement, so far. */
    hasLessThan = false;

    override parseFunctionBody(
      node: FunctionNode,
      isArrow: boolean,
      isMethod: boolean,
      forInit: unknown,
    ) {
      const close = this.type === tokTypes.braceL && this.findClose?.(this.start);
      if (!close) return super.parseFunctionBody(node, isArrow, isMethod, forInit);

      const { pos, start, end, type, strict, exprAllowed } = this;
      const context = this.context.slice();
      const scopeStack = this.scopeStack.slice();
      // The parser sees `{}`.
      this.pos = close;
      super.parseFunctionBody(node, isArrow, isMethod, forInit);

      node.body = new LazyBlock(start, close + 1, () => {
        Object.assign(this, { pos, start, end, type, strict, exprAllowed, context, scopeStack });
        const again = { ...node };
        super.parseFunctionBody(again, isArrow, isMethod, forInit);
        return (again.body as BlockStatement).body;
      });
    }

    /** Refuses what a script or TypeScript reads differently, since any body may make it one. */
    override readToken_lt_gt(code: number) {
      const { input, pos } = this;
      MAY_END_TYPES.lastIndex = pos;
      if (input.startsWith("<!--", pos) || (this.hasLessThan && MAY_END_TYPES.test(input))) {
        throw new SyntaxError("This needs a full parse.");
      }
      this.hasLessThan ||= input[pos] === "<";
      super.readToken_lt_gt(code);
    }

    override semicolon() {
      this.hasLessThan = false;
      super.semicolon();
    }
  } as unknown as typeof Parser;
}

type Statements = BlockStatement["body"];

class LazyBlock implements BlockStatement {
  readonly type = "BlockStatement";
  #body: Statements | (() => Statements);

  constructor(
    readonly start: number,
    readonly end: number,
    parse: () => Statements,
  ) {
    this.#body = parse;
  }

  get body(): Statements {
    return typeof this.#body === "function" ? (this.#body = this.#body()) : this.#body;
  }
}

// Walks find a node's children with `for…in`.
Object.defineProperty(LazyBlock.prototype, "body", { enumerable: true });
