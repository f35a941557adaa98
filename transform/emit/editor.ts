import { MagicString } from "magic-string";
import type { FunctionNode, Range } from "../parse/ast.js";

const HELPER = "__keepctx";
const SCOPE = "__scope";

/** The helper protocol: see docs/architecture.md. */
type Method = "suspend" | "resume" | "exit" | "return" | "yield" | "guard" | "watch";

/**
 * Edits one file. Nodes are edited from the inside out, so a later `wrap` goes around an earlier
 * one. No edit adds or removes a line break.
 */
export class Editor {
  readonly text: MagicString;
  /** The local name of the imported helper. */
  readonly helper: string;
  /** The variable that holds each rewritten function's scope. */
  readonly scope: string;
  readonly code: string;
  /** Gives the statements that declare `scope` in a function that uses `methods`. */
  readonly openScope: (node: FunctionNode, methods: Iterable<string>) => string;
  /** The methods that each function being rewritten has used, the innermost last. */
  readonly #used: Set<Method>[] = [];
  #temporaries = 0;
  #lastClosedAt = -1;

  constructor(code: string, openScope: Editor["openScope"]) {
    this.code = code;
    this.openScope = openScope;
    this.text = new MagicString(code);
    const unescaped = unescapeAscii(code);
    this.helper = unusedPrefix(unescaped, HELPER);
    this.scope = unusedPrefix(unescaped, SCOPE);
  }

  /** Gives the set in which `method` notes its uses, until `leaveFunction`. */
  enterFunction(): ReadonlySet<Method> {
    this.#used.push(new Set());
    return this.#used.at(-1)!;
  }

  leaveFunction(): void {
    this.#used.pop();
  }

  /** `scope.name` */
  method(name: Method): string {
    this.#used.at(-1)!.add(name);
    return `${this.scope}.${name}`;
  }

  temporary(): string {
    return `${this.scope}_${++this.#temporaries}`;
  }

  wrap({ start, end }: Range, before: string, after: string): void {
    // Minified code has no space after a keyword: `return"a"`.
    const touchesWord = /^\w/.test(before) && /\w/.test(this.code[start - 1] ?? "");
    if (before) this.text.prependRight(start, touchesWord ? ` ${before}` : before);
    this.text.appendLeft(end, after);
    this.#lastClosedAt = end;
  }

  /** Inserts after whatever ends at `offset`, and before whatever starts there. */
  insert(offset: number, text: string): void {
    this.text.appendLeft(offset, text);
  }

  /** Inserts statements after one that may have no semicolon. */
  insertAfter({ end }: Range, statements: string): void {
    this.insert(end, this.code[end - 1] === ";" ? statements : `;${statements}`);
  }

  replace({ start, end }: Range, text: string): void {
    const lineBreaks = this.code.slice(start, end).replace(/.+/g, "");
    this.text.update(start, end, text + lineBreaks);
  }

  /** `await x++` cannot go on with `(y)` on the next line, but `resume(…)` can. */
  endStatement({ end }: Range): void {
    if (this.#lastClosedAt === end) this.insert(end, ";");
  }
}

/** `\u0061` and `\u{61}` are the same name as `a`. */
const unescapeAscii = (code: string) =>
  code.replace(/\\u(?:00|\{0*)([3-7][\da-fA-F])\}?/g, (_, hex: string) =>
    String.fromCharCode(Number.parseInt(hex, 16)),
  );

/** A word that is nowhere in the code, so that no name starting with it can collide. */
function unusedPrefix(code: string, word: string): string {
  const taken = code.match(new RegExp(`${word}\\d*`, "g")) ?? [];
  const longest = taken.reduce((length, name) => Math.max(length, name.length), 0);
  return word.padEnd(longest + 1, "0");
}
