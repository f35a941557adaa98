import { MagicString } from "magic-string";
import type { Range } from "../parse/ast.js";
import { matchAt } from "../parse/offsets.js";
import type { Parsed } from "../parse/parsed.js";
import { declaresGlobalThis } from "./module-syntax.js";

const HELPER = "__keepctx";
const SCOPE = "__scope";

/** Such as `#__PURE__`. Only on the same line, where it cannot be the end of a line comment. */
const ANNOTATION_BEFORE = /(?<=(\/\* *[@#]__[A-Z_]+__ *\*\/ *))/y;

/** Such as `istanbul ignore else`. On a line above, only if nothing comes before it there. */
const HINT = String.raw`/\* *(?:istanbul|c8|v8) ignore [^*\n]*\*/`;
const HINT_BEFORE = new RegExp(String.raw`(?<=(${HINT} *|(?<=^[ \t]*)${HINT}\s*))`, "my");

/** What a scope can do: see src/helper/call-scope.ts. */
type Method = "suspend" | "resume" | "exit" | "return" | "yield" | "watch";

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
  /** The methods that `method` has given out for the function being rewritten. */
  readonly usedMethods = new Set<Method>();
  readonly #temporaries = new Map<object, string>();
  readonly #parsed: Parsed;
  #shadowsGlobalThis?: boolean;

  constructor(code: string, parsed: Parsed) {
    this.code = code;
    this.#parsed = parsed;
    this.text = new MagicString(code);
    const unescaped = unescapeAscii(code);
    this.helper = unusedPrefix(unescaped, HELPER);
    this.scope = unusedPrefix(unescaped, SCOPE);
  }

  /** Emitted code then reads a global by its bare name. */
  get shadowsGlobalThis(): boolean {
    return (this.#shadowsGlobalThis ??= declaresGlobalThis(this.code, this.#parsed));
  }

  /** `scope.name` */
  method(name: Method): string {
    this.usedMethods.add(name);
    return `${this.scope}.${name}`;
  }

  /** A name that is free. It is the same one each time for one `owner`. */
  temporary(owner: object = {}): string {
    const names = this.#temporaries;
    if (!names.has(owner)) names.set(owner, `${this.scope}_${names.size + 1}`);
    return names.get(owner)!;
  }

  /** Where a node starts with the comments that other tools read as being about it. */
  startOf({ start, type }: Range & { type?: string }): number {
    start -= matchAt(ANNOTATION_BEFORE, this.code, start)?.[1]!.length ?? 0;
    if (!type?.endsWith("Statement")) return start;
    return start - (matchAt(HINT_BEFORE, this.code, start)?.[1]!.length ?? 0);
  }

  wrap(range: Range, before: string, after: string): void {
    if (before) {
      const start = this.startOf(range);
      // Minified code has no space after a keyword: `return"a"`.
      const touchesWord = /^\w/.test(before) && /\w/.test(this.code[start - 1] ?? "");
      this.text.prependRight(start, touchesWord ? ` ${before}` : before);
    }
    this.text.appendLeft(range.end, after);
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
}

/** `\u0061` and `\u{61}` are the same name as `a`. */
const unescapeAscii = (code: string) =>
  code.replace(/\\u(?:00|\{0*)([3-7][\da-fA-F])\}?/g, (_, hex: string) =>
    String.fromCharCode(Number.parseInt(hex, 16)),
  );

/** A word that is nowhere in the code, so that no name starting with it can collide. */
function unusedPrefix(code: string, word: string): string {
  if (!code.includes(word)) return word;
  const taken = code.match(new RegExp(`${word}\\d*`, "g"))!;
  const longest = taken.reduce((length, name) => Math.max(length, name.length), 0);
  return word.padEnd(longest + 1, "0");
}
