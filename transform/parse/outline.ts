// The fast path. Most of a module lies between braces that hold no candidate, so those are emptied
// before it is parsed. Offsets stay as they are. Whatever needs more than is left asks `demand`,
// and whatever is thrown on this path leads to a full parse.
import type { Program } from "acorn";
import type { Range } from "./ast.js";
import { scanBrackets } from "./brackets.js";
import { countBelow, offsetsOf } from "./offsets.js";
import { isScriptName, type Parsed } from "./parsed.js";

/** Reads plain JavaScript as acorn does, with `preserveParens`. */
export type ParseJs = (code: string, sourceType: "module" | "commonjs") => Program;

/** A word that starts a candidate, and the bracket that ends one, as far as a scan can guess. */
export interface Candidates {
  word: RegExp;
  lastBracket: ")" | "}";
}

/** In characters. Below this there is nothing to gain, so every syntax error is still reported. */
const SMALL_MODULE = 2000;

const unsure = () => new Error("This needs a full parse.");

export function parseOutline(
  code: string,
  filename: string | undefined,
  candidates: Candidates,
  parseJs: ParseJs,
): Parsed {
  const blanks = findBlanks(code, candidates);
  if (code.length < SMALL_MODULE) blanks.length = 0;

  let text = "";
  for (const { start, end } of blanks)
    text += code.slice(text.length, start) + " ".repeat(end - start);
  const isModule = !isScriptName(filename);
  const program = parseJs(text + code.slice(text.length), isModule ? "module" : "commonjs");

  const starts = blanks.map(({ start }) => start);
  function demand(range?: Range) {
    if (!range || countBelow(starts, range.start) < countBelow(starts, range.end)) throw unsure();
  }
  return { program, comments: [], isModule, demand };
}

/** What lies between a pair of brackets. */
interface Group {
  start: number;
  /** How many blanks came before it. */
  blanks: number;
  isInCandidate: boolean;
  holdsCandidate: boolean;
  /** A candidate has started among its own tokens, and not yet ended. */
  isReadingCandidate: boolean;
  hasLessThan: boolean;
}

function findBlanks(code: string, { word, lastBracket }: Candidates): Range[] {
  const blanks: Range[] = [];
  const words = offsetsOf(word, code);
  let passed = 0;
  const outer: Group[] = [];
  let group = createGroup(0, false);

  function createGroup(start: number, isInCandidate: boolean): Group {
    return {
      start,
      blanks: blanks.length,
      isInCandidate,
      holdsCandidate: false,
      isReadingCandidate: false,
      hasLessThan: false,
    };
  }

  function passWords(offset: number, areCode = true) {
    for (; passed < words.length && words[passed]! < offset; passed++) {
      if (areCode) group.holdsCandidate = group.isReadingCandidate = true;
    }
  }

  const isSure = scanBrackets(code, {
    comment(start, end) {
      passWords(start);
      passWords(end, false);
    },
    open(offset) {
      passWords(offset);
      outer.push(group);
      group = createGroup(offset + 1, group.isInCandidate || group.isReadingCandidate);
    },
    close(offset, isSubstitution) {
      passWords(offset);
      const { start, isInCandidate, holdsCandidate, blanks: before } = group;
      group = outer.pop()!;
      group.holdsCandidate ||= holdsCandidate;
      if (isSubstitution) return;
      if (code[offset] === lastBracket) group.isReadingCandidate = false;
      if (code[offset] === "}" && !isInCandidate && !holdsCandidate) {
        blanks.length = before;
        blanks.push({ start, end: offset });
      }
    },
    // `f<T>(x)` is two comparisons in JavaScript, and a blank may hide that this is TypeScript.
    angle(offset) {
      passWords(offset);
      if (code[offset] === "<") group.hasLessThan = true;
      else if (group.hasLessThan && (group.isInCandidate || group.isReadingCandidate))
        throw unsure();
    },
  });
  if (!isSure) throw unsure();
  return blanks;
}
