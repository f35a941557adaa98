// The fast path. Most of a module has nothing to do with any candidate, so that is blanked
// before it is parsed. Offsets stay as they are. Whatever needs more than is left asks `demand`,
// and whatever is thrown on this path leads to a full parse.
import type { Program } from "acorn";
import type { Range } from "./ast.js";
import { findBlanks, type Candidates } from "./blanks.js";
import { countBelow } from "./offsets.js";
import { isScriptName, type Parsed } from "./parsed.js";

/** Reads plain JavaScript as acorn does, with `preserveParens`. */
export type ParseJs = (code: string, sourceType: "module" | "commonjs") => Program;

/** In characters. Below this there is nothing to gain, so every syntax error is still reported. */
const SMALL_MODULE = 2000;

const unsure = () => new Error("This needs a full parse.");

/** Parsers pass over a comment faster than over spaces. */
const filler = (length: number) =>
  length < 4 ? " ".repeat(length) : `/*${" ".repeat(length - 4)}*/`;

export function parseOutline(
  code: string,
  filename: string | undefined,
  candidates: Candidates,
  parseJs: ParseJs,
): Parsed {
  const findings = findBlanks(code, candidates);
  if (!findings) throw unsure();
  const blanks = code.length < SMALL_MODULE ? [] : findings.blanks;
  const starts = blanks.map(({ start }) => start);
  const hasBlank = ({ start, end }: Range) =>
    (blanks[countBelow(starts, end) - 1]?.end ?? 0) > start;
  // JavaScript would read TypeScript's `f<T>(x)` as two comparisons, with no error.
  if (!findings.angles.every((start) => hasBlank({ start, end: start + 1 }))) throw unsure();

  let text = "";
  for (const { start, end } of blanks) text += code.slice(text.length, start) + filler(end - start);
  const isModule = !isScriptName(filename);
  const program = parseJs(text + code.slice(text.length), isModule ? "module" : "commonjs");

  function demand(range?: Range) {
    if (!range || hasBlank(range)) throw unsure();
  }
  return { program, comments: [], isModule, demand };
}
