import type { Parser } from "acorn";

type Scope = Record<"var" | "lexical" | "functions", string[]>;

interface ScopedParser {
  currentScope(): Scope;
  declareName(name: string, kind: number, position: number): void;
}

const LONG = 64;

/** acorn looks for a clash by scanning a scope's names, which is quadratic in a bundle's top scope. */
export function indexNames(Base: typeof Parser): typeof Parser {
  return class extends (Base as unknown as new () => ScopedParser) {
    override declareName(name: string, kind: number, position: number) {
      super.declareName(name, kind, position);
      const scope = this.currentScope();
      indexIfLong(scope.var);
      indexIfLong(scope.lexical);
      indexIfLong(scope.functions);
    }
  } as unknown as typeof Parser;
}

/** The parser only ever appends to these lists, so the index can catch up when it is asked. */
function indexIfLong(names: string[]): void {
  if (names.length < LONG || Object.hasOwn(names, "indexOf")) return;
  const positions = new Map<string, number>();
  let indexed = 0;
  names.indexOf = (name) => {
    for (; indexed < names.length; indexed++) positions.set(names[indexed]!, indexed);
    return positions.get(name) ?? -1;
  };
}
