import { tsPlugin } from "@sveltejs/acorn-typescript";
import { Parser, type Comment } from "acorn";
import importPhases from "acorn-import-phases";
import { createLocator, isStackOverflow, tooDeep, transformError } from "../errors.js";
import { indexNames } from "./name-index.js";
import { expectOperands } from "./operands.js";
import type { ParseJs } from "./outline.js";
import { extensionOf, isScriptName, type Parsed } from "./parsed.js";
import { disambiguateArrows } from "./typescript-arrows.js";
import { closeTypeScriptGaps } from "./typescript-gaps.js";

type Dialect = "js" | "ts" | "tsx";

/** Type arguments such as `f<T>(x)`, which plain JavaScript would take for two comparisons. */
const TYPE_ARGUMENTS = /[\w$]\s?<[^;)=]{1,200}>\s*[(`]/;

/** Bundlers keep a file's name while they compile it, so a name only says what to try first. */
function dialectsToTry(code: string, extension = ""): Dialect[] {
  if (extension.endsWith("x")) return ["tsx", "js", "ts"];
  if (extension.endsWith("js")) return ["js", "tsx", "ts"];
  return extension || TYPE_ARGUMENTS.test(code) ? ["ts", "tsx", "js"] : ["js", "ts", "tsx"];
}

// Text is inserted around whole expressions, so their ranges must include parentheses.
const OPTIONS = { ecmaVersion: "latest", preserveParens: true } as const;

export const parseJs: ParseJs = (code, sourceType) =>
  parserFor("js").parse(code, { ...OPTIONS, sourceType });

export function parse(code: string, filename?: string, withComments = false): Parsed {
  const extension = extensionOf(filename);
  const goals = isScriptName(filename) ? [false, true] : [true, false];
  // Engines take a hashbang after a byte-order mark, and acorn does not.
  const text = code.replace(/^\uFEFF#!/, "\uFEFF//");
  let furthest: { pos: number; message: string } | undefined;

  const dialects = dialectsToTry(code, extension);
  for (const dialect of dialects) {
    for (const isModule of goals) {
      try {
        const comments: Comment[] = [];
        const program = parserFor(dialect).parse(text, {
          ...OPTIONS,
          sourceType: isModule ? "module" : "commonjs",
          onComment: withComments ? comments : undefined,
        });
        return { program, comments, isModule };
      } catch (error) {
        if (isStackOverflow(error) || error instanceof TooAmbiguous) throw tooDeep(filename);
        const { pos = 0, message } = error as { pos?: number; message: string };
        // Unless the name tells, the reading that got furthest is the one that the author meant.
        const counts = dialect === dialects[0] || !extension || extension.endsWith("js");
        if (!furthest || (counts && pos > furthest.pos)) furthest = { pos, message };
      }
    }
  }
  throw transformError(
    "KEEPCTX_SYNTAX",
    `${furthest!.message.replace(/\.? \(\d+:\d+\)$/, "")}. Fix the syntax, or exclude the file.`,
    createLocator(code, filename)(furthest!.pos),
  );
}

const parsers: Partial<Record<Dialect, typeof Parser>> = {};

const parserFor = (dialect: Dialect) =>
  (parsers[dialect] ??= Parser.extend(
    ...(dialect === "js" ? [] : typeScriptPlugins(dialect === "tsx")),
    importPhases(),
    expectOperands,
    letOverflowsUnwind,
    indexNames,
  ));

const typeScriptPlugins = (jsx: boolean) => [
  tsPlugin({ jsx }),
  closeTypeScriptGaps,
  disambiguateArrows,
  limitBacktracking,
];

/** acorn tests an overflow with a regular expression. With no stack to compile that, V8 aborts. */
function letOverflowsUnwind(Base: typeof Parser): typeof Parser {
  return class extends Base {
    catchStackOverflow(read: () => unknown) {
      return read();
    }
  };
}

class TooAmbiguous extends Error {}

/** Nested generic arrows make the TypeScript parser retry an exponential number of times. */
function limitBacktracking(Base: typeof Parser): typeof Parser {
  const Tokenizer = Base as unknown as new () => { input: string; next(ignore?: boolean): void };
  return class extends Tokenizer {
    tokensRead = 0;
    override next(ignoreEscapes?: boolean) {
      if (++this.tokensRead > 20_000 + this.input.length * 8) throw new TooAmbiguous();
      super.next(ignoreEscapes);
    }
  } as unknown as typeof Parser;
}
