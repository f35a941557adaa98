import type { Parser } from "acorn";

interface Tokenizer {
  exprAllowed: boolean;
  parseAwait(forInit?: unknown): unknown;
  parseYield(forInit?: unknown): unknown;
}

/**
 * acorn's tokenizer guesses whether `<` and `/` start a value, and mostly takes `await` and `yield`
 * for variables. The parser knows better, and says so before the next token is read.
 */
export function expectOperands(Base: typeof Parser): typeof Parser {
  return class extends (Base as unknown as new () => Tokenizer) {
    override parseAwait(forInit?: unknown) {
      this.exprAllowed = true;
      return super.parseAwait(forInit);
    }

    override parseYield(forInit?: unknown) {
      this.exprAllowed = true;
      return super.parseYield(forInit);
    }
  } as unknown as typeof Parser;
}
