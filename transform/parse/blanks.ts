// Decides which text the fast path leaves out: the inside of braces that hold no candidate and lie
// in none, and the statements between such braces.
import { skipTrivia, type Range } from "./ast.js";
import { scanBrackets } from "./brackets.js";
import { endOfMatch, offsetsOf } from "./offsets.js";

/** A word that starts a candidate, and the bracket that ends one, as far as a scan can guess. */
export interface Candidates {
  word: RegExp;
  /** A keyword means nothing in a string. A name may, as in `a["name"]`. */
  isKeyword?: boolean;
  lastBracket: ")" | "}";
}

/** What lies between a pair of brackets. */
interface Group {
  start: number;
  /** How many blanks came before it. */
  blanks: number;
  isInCandidate: boolean;
  /** How many candidates have started in it so far. */
  candidates: number;
  /** One has started among its own tokens, and not yet ended. */
  isReadingCandidate: boolean;
  hasLessThan: boolean;
}

interface Blank extends Range {
  /** The group that its braces lie in, and that group's `candidates` at the time. */
  parent: Group;
  candidates: number;
}

interface Findings {
  blanks: Range[];
  /** The offset of each `>` that may end type arguments. */
  angles: number[];
}

/** Gives `undefined` when unsure. */
export function findBlanks(code: string, candidates: Candidates): Findings | undefined {
  const { word, isKeyword, lastBracket } = candidates;
  const blanks: Blank[] = [];
  const angles: number[] = [];
  const words = offsetsOf(word, code);
  let passed = 0;
  const outer: Group[] = [];
  let group = createGroup(0, 0, false);

  function passWords(offset: number, areCode = true) {
    for (; passed < words.length && words[passed]! < offset; passed++) {
      if (!areCode) continue;
      group.candidates++;
      group.isReadingCandidate = true;
    }
  }

  function ignoreWords(start: number, end: number) {
    passWords(start);
    passWords(end, false);
  }

  const isSure = scanBrackets(code, {
    comment: ignoreWords,
    string: isKeyword ? ignoreWords : undefined,
    open(offset) {
      passWords(offset);
      outer.push(group);
      const isInCandidate = group.isInCandidate || group.isReadingCandidate;
      group = createGroup(offset + 1, blanks.length, isInCandidate);
    },
    close(offset, isSubstitution) {
      passWords(offset);
      const inner = group;
      group = outer.pop()!;
      group.candidates += inner.candidates;
      if (isSubstitution) return;
      if (code[offset] === lastBracket) group.isReadingCandidate = false;
      if (code[offset] !== "}" || inner.isInCandidate || inner.candidates > 0) return;
      while (blanks.length > inner.blanks) blanks.pop();
      blanks.push({ start: inner.start, end: offset, parent: group, candidates: group.candidates });
    },
    angle(offset) {
      if (code[offset] === "<") group.hasLessThan = true;
      else if (group.hasLessThan) angles.push(offset);
    },
  });
  return isSure ? { blanks: joinStatements(code, blanks), angles } : undefined;
}

const createGroup = (start: number, blanks: number, isInCandidate: boolean): Group => ({
  start,
  blanks,
  isInCandidate,
  candidates: 0,
  isReadingCandidate: false,
  hasLessThan: false,
});

function joinStatements(code: string, blanks: Blank[]): Range[] {
  const joined: Range[] = [];
  /** Where the statement after an earlier blank starts, and how many ranges come before it. */
  let run: { after: Blank; start: number; ranges: number } | undefined;
  for (const blank of blanks) {
    joined.push(blank);
    // The last is often a bundle's `export {}`, and its only sign of being a module.
    const next = blank === blanks.at(-1) ? undefined : nextStatement(code, blank);
    if (next === undefined) continue;
    if (run?.after.parent === blank.parent && run.after.candidates === blank.candidates) {
      joined.length = run.ranges;
      joined.push({ start: run.start, end: next });
    } else {
      run = { after: blank, start: next, ranges: joined.length };
    }
  }
  return joined;
}

const DECLARATION = /(?:class|const|export|function|var) [\w$]/y;
/** `if (a) b = {}; else …`, and `do a = {}; while …` */
const CONTINUATION = /else\b|while\b/y;

/** Gives nothing unless it is sure that a statement of the blank's group has ended. */
function nextStatement(code: string, { end, parent }: Blank): number | undefined {
  // In a loop's head, a semicolon ends no statement.
  if (code[parent.start - 1] === "(") return undefined;
  const next = code[end + 1] === ";" ? end + 2 : end + 1;
  const start = skipTrivia(code, next);
  const goesOn =
    next > end + 1 ? endOfMatch(CONTINUATION, code, start) : !endOfMatch(DECLARATION, code, start);
  return goesOn ? undefined : next;
}
