// A program that is rewritten and then lowered must do what it does when it is only lowered and run
// on AsyncLocalStorage. For a long run: FUZZ_RUNS=2000 FUZZ_SEED=7 npx vitest run compilers
import { Script } from "node:vm";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { cases, usingCases } from "../../conformance/cases.js";
import { compile, sourceOf } from "../../conformance/oracle.js";
import { programs } from "../../conformance/programs.js";
import { carriers, compilers, engines, traceOf } from "./compilers.js";

const RUNS = Number(process.env.FUZZ_RUNS ?? 60);
const SEED = Number(process.env.FUZZ_SEED ?? 1);

/** For each case, the compilers that get it wrong by themselves. */
const MISCOMPILED = {
  // The lowered loop never ends.
  "for await over nothing iterable": /./,
  // The rewritten code does what an engine does.
  "a line that only ends by insertion": /esbuild/,
  "bare yield at the end of a line": /esbuild/,
  "for await keeps its dead zone": /oxc|TypeScript|Babel|SWC/,
  "resource keeps its name and its block": /oxc|esbuild|SWC/,
  "var and function of one name": /Babel for IE/,
  "two functions of one name": /Babel for IE/,
  "a function called __proto__": /for (IE|ES5)/,
  // Its queue runs each call in the caller's context. An engine's, like keepctx, keeps the last.
  "generator with a queue": /esbuild for ES201/,
};

/** Where a tick may differ, as it may for a null resource. Each line must still have its context. */
const LATE = [
  // Its helper would have called the subclass's `then` at once.
  [/TypeScript/, /extends Promise/],
  // They dispose of the head's resource together with the body's.
  [/Babel|oxc|TypeScript|SWC/, /\(await using \w+ of/],
];

/** Gives nothing if the compiler refuses the source, or gives what no engine reads. */
function tryToLower(lower, source) {
  try {
    const code = lower(source);
    void new Script(code);
    return code;
  } catch {
    return undefined;
  }
}

/** Tells whether the program could be compared. */
async function compare(compiler, body) {
  const lower = compilers[compiler];
  const source = sourceOf(body);
  const plain = tryToLower(lower, source);
  if (!plain) return false;
  const rewritten = lower(compile(source));

  const hasNull = /\busing\b/.test(body) && /\bnull\b/.test(body);
  const isLate = hasNull || LATE.some(([which, code]) => which.test(compiler) && code.test(body));
  // A generator that `return` closes keeps its last context, which is still one of its own task's.
  const mayCloseInner = /function\* \(\)[^]*function\* \(\)[^]*it\.throw/.test(body);
  function comparable(lines) {
    const seen = mayCloseInner ? lines.map((line) => line.replace(/\/\d+$/, "")) : lines;
    return isLate ? seen.toSorted() : seen;
  }
  const symbols = /\busing\b/.test(body) ? engines : { "both keys": Symbol };
  for (const [engine, symbol] of Object.entries(symbols)) {
    // These two refuse every real resource there, and after the rewrite a null one too.
    if (hasNull && engine === "neither key" && /TypeScript|SWC/.test(compiler)) continue;
    const expected = await traceOf(plain, symbol, carriers.node);
    const actual = await traceOf(rewritten, symbol, carriers.keepctx);
    expect(comparable(actual), `${engine}: ${body}`).toEqual(comparable(expected));
  }
  return true;
}

const shortPrograms = programs({ using: true }).filter(({ length }) => length < 2000);

describe.for(Object.keys(compilers))("lowered by %s", (compiler) => {
  test("the written cases equal AsyncLocalStorage", { timeout: 300_000 }, async () => {
    const refused = [];
    for (const [name, body] of Object.entries({ ...cases, ...usingCases })) {
      if (!MISCOMPILED[name]?.test(compiler) && !(await compare(compiler, body)))
        refused.push(name);
    }
    expect(refused.length, refused.join()).toBeLessThan(4);
  });

  test("random programs equal AsyncLocalStorage", { timeout: 60_000 + RUNS * 2000 }, async () => {
    // Compilers that are written in JavaScript take several times as long.
    const numRuns = Math.ceil(/TypeScript|Babel/.test(compiler) ? RUNS / 4 : RUNS);
    const seed = SEED * 100 + Object.keys(compilers).indexOf(compiler);
    const isSame = fc.asyncProperty(shortPrograms, async (body) =>
      fc.pre(await compare(compiler, body)),
    );
    await fc.assert(isSame, { numRuns, seed, maxSkipsPerRun: 2, endOnFailure: true });
  });
});

test("the comparison fails for code that is not rewritten", async () => {
  const code = compilers["oxc for ES2015"](sourceOf(cases["one await"]));
  const expected = await traceOf(code, Symbol, carriers.node);
  expect(await traceOf(code, Symbol, carriers.keepctx)).not.toEqual(expected);
});
