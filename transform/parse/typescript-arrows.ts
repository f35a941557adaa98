import { tokTypes, type Parser } from "acorn";
import type { Node, Range } from "./ast.js";

/** The part of the TypeScript parser that is called or replaced here. */
interface TypeScriptParser {
  input: string;
  type: unknown;
  start: number;
  lastTokEnd: number;
  awaitPos: number;
  yieldPos: number;
  parseMaybeAssign(forInit?: unknown, errors?: unknown, afterLeft?: unknown): Node;
  shouldParseArrow(parameters: Node[]): boolean;
  tryParse(parse: (abort: () => never) => Node): { node: Node | null; error: Error | null };
  tsTryParseGenericAsyncArrowFunction(...args: unknown[]): unknown;
}

/** Corrects what the TypeScript parser takes for an arrow function. */
export function disambiguateArrows(Base: typeof Parser): typeof Parser {
  return class extends (Base as unknown as new () => TypeScriptParser) {
    /** The offsets of colons that look like the start of a return type, but are a conditional's. */
    conditionalColons = new Set<number>();

    /** An earlier `await` or `yield` would count as one in the parameters of `async <T>() => …`. */
    override tsTryParseGenericAsyncArrowFunction(...args: unknown[]) {
      const { awaitPos, yieldPos } = this;
      this.awaitPos = this.yieldPos = 0;
      try {
        return super.tsTryParseGenericAsyncArrowFunction(...args);
      } finally {
        Object.assign(this, { awaitPos, yieldPos });
      }
    }

    /** In `a ? (b) : c => d`, `c` is a return type only if another colon follows. */
    override parseMaybeAssign(forInit?: unknown, errors?: unknown, afterLeft?: unknown): Node {
      if (this.input[this.lastTokEnd - 1] !== "?") {
        return super.parseMaybeAssign(forInit, errors, afterLeft);
      }
      const { node, error } = this.tryParse((abort) => {
        const consequent = super.parseMaybeAssign();
        const returnType = this.type !== tokTypes.colon && lastReturnType(consequent);
        if (!returnType || this.conditionalColons.has(returnType.start)) return consequent;
        this.conditionalColons.add(returnType.start);
        return abort();
      });
      if (error) throw error;
      return node ?? this.parseMaybeAssign();
    }

    override shouldParseArrow(parameters: Node[]) {
      return !this.conditionalColons.has(this.start) && super.shouldParseArrow(parameters);
    }
  } as unknown as typeof Parser;
}

/** The return type of the innermost arrow that has one and ends where `node` does. */
function lastReturnType(node: Node): Range | undefined {
  if (node.type !== "ArrowFunctionExpression") return undefined;
  return lastReturnType(node.body) ?? (node as { returnType?: Range }).returnType;
}
