// The rule against its two oracles: what the transform rewrites, and what a running program loses.
import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { createContext } from "../../../dist/index.js";
import { createTransformer } from "../../../dist/transform.js";
import { applySuggestions, reported } from "./lint.js";

const settings = {
  seed: Number(process.env.FUZZ_SEED ?? 1),
  numRuns: Number(process.env.FUZZ_RUNS ?? 150),
};

/** Fills each `<kind>` in one of the forms with a smaller part of that kind. */
const grammar = (kinds, maxDepth) =>
  fc.letrec((tie) => {
    const expand = (form) =>
      fc
        .tuple(...form.split(/<(\w+)>/).map((part, i) => (i % 2 ? tie(part) : fc.constant(part))))
        .map((parts) => parts.join(""));
    const choose = ([kind, forms]) => [
      kind,
      fc.oneof({ maxDepth, depthSize: "xlarge", depthIdentifier: kind }, ...forms.map(expand)),
    ];
    return Object.fromEntries(Object.entries(kinds).map(choose));
  });

/** Gives each `use#` a name of its own. */
function numbered(code) {
  let count = 0;
  return code.replaceAll("use#", () => `useN${count++}`);
}

const MODULE = grammar(
  {
    value: [
      "async () => { await a; use#(); }",
      "async function () { await a; use#(); <statement> }",
      "() => { <statement> }",
      "one",
      "api.setup",
      "{ setup: <value>, async other() { await a; use#(); } }",
      "[<value>, <value>]",
      "(a ? <value> : <value>)",
      "retry(<value>)",
      "/* keepctx-ignore */ (<value>)",
    ],
    wrapper: [
      "withAsyncContext",
      "ctx?.callAsync",
      "defineThing",
      "page",
      "alias",
      "(0, x.page)",
      "g",
    ],
    statement: [
      "g(<value>);",
      "<wrapper>(<value>);",
      "<wrapper>(<value>, <value>);",
      "one = <value>;",
      "api.setup = <value>;",
      "{ const api = <value>; <statement> }",
      "{ async function one() { await a; use#(); } <statement> }",
      "{ class A { async #m() { await a; use#(); } n() { <wrapper>(this.#m); } } }",
      "\n// keepctx-ignore\n<statement>",
    ],
  },
  3,
);

const OPTIONS = [
  {},
  { wrappers: ["defineThing"] },
  { asyncFunctions: ["defineThing"] },
  { asyncFunctions: "all" },
  { wrappers: ["defineThing"], objectDefinitions: { page: ["setup"] } },
];

test("reports in just the functions that the transform leaves", () => {
  const seen = { left: 0, rewritten: 0 };
  const property = fc.property(
    fc.array(MODULE.statement, { minLength: 1, maxLength: 4 }),
    fc.constantFrom(...OPTIONS),
    fc.constantFrom("file.js", "file.ts"),
    (statements, options, filename) => {
      const code = numbered(`import { defineThing as alias } from "a"; ${statements.join("\n")}`);
      const output = createTransformer(options).transform(code, { filename })?.code ?? code;
      const left = output.match(/(?<=await a; )useN\d+/g) ?? [];
      assert.deepEqual(reported(code, options, filename), left, code);
      seen.left += left.length;
      seen.rewritten += (code.match(/useN/g)?.length ?? 0) - left.length;
      // TypeScript's parser is too slow for a lint after each suggestion.
      applySuggestions(code, options);
    },
  );
  fc.assert(property, settings);
  assert(seen.left > 50 && seen.rewritten > 50, JSON.stringify(seen));
});

// Every condition is a fresh choice and every call may throw, so each path in the text can happen.
const FLOW = grammar(
  {
    e: [
      "use#()",
      "use#()",
      "(await settle())",
      "use#(<e>, <e>)",
      "(pick() && <e>)",
      "(pick() ? <e> : <e>)",
      "[0].map(() => use#())",
      "({ a = <e> } = [<e>, pick() ? {} : { a: 1 }][1])",
    ],
    s: [
      "<e>;",
      "{ <s> <s> }",
      "if (pick()) { <s> } else { <s> }",
      "if (pick()) { <s> <jump> }",
      "while (pick()) { <s> if (pick()) { <s> <leave> } <s> }",
      "do { <s> <leave> } while (pick());",
      "for (<e>; pick(); <e>) { <s> }",
      "for await (a of pick() ? [] : [0]) { <s> }",
      "switch (pick()) { case true: <s> if (pick()) break; default: <s> }",
      "try { pick(); <s> } catch { <s> }",
      "try { pick(); <s> } finally { <s> }",
    ],
    jump: ["return;", "throw 0;", "break all;"],
    leave: ["break;", "continue;", "<jump>"],
  },
  2,
);

const AsyncFunction = (async () => {}).constructor;

/**
 * Runs `body` until each choice has gone both ways in each situation, and names the calls that had
 * no context. A situation is a place, whether context is there, and how each `finally` was entered.
 */
async function findLost(body) {
  const context = createContext();
  const names = body.match(/useN\d+/g);
  const placed = body
    .replace(/(pick|settle)\(\)/g, (_, name, place) => `${name}(${place})`)
    .replace(/finally \{/g, (text, place) => `${text} enter(${place});`);
  const program = new AsyncFunction("pick", "settle", "enter", ...names, placed);
  const lost = new Set();
  const situations = new Set();
  const queue = [[]];

  for (const planned of queue) {
    const made = [];
    const entries = {};
    let last;
    function choose(place) {
      const situation = JSON.stringify([place, context.tryUse(), entries]);
      if (!situations.has(situation)) queue.push([...made, true]);
      situations.add(situation);
      made.push(planned[made.length] ?? false);
      last = [place, made.at(-1)];
      return made.at(-1);
    }
    function mayThrow(place) {
      if (choose(`throw ${place}`)) throw 0;
    }
    const pick = (place) => (mayThrow(place), choose(place));
    const settle = (place) => (mayThrow(place), choose(place) ? Promise.reject() : 0);
    const enter = (place) => (entries[place] = last);
    const uses = names.map((name) => () => (context.tryUse() ?? lost.add(name), mayThrow(name)));
    await context.call(true, () => program(pick, settle, enter, ...uses)).catch(() => {});
  }
  return names.filter((name) => lost.has(name));
}

test("reports just the calls that lose context in some run", async () => {
  const seen = { lost: 0, kept: 0 };
  const property = fc.asyncProperty(FLOW.s, FLOW.s, async (first, second) => {
    const body = numbered(`let a; all: { ${first} ${second} } use#();`);
    const lost = await findLost(body);
    assert.deepEqual(reported(`async () => { ${body} }`), lost, body);
    seen.lost += lost.length;
    seen.kept += body.match(/useN/g).length - lost.length;
  });
  await fc.assert(property, settings);
  assert(seen.lost > 50 && seen.kept > 50, JSON.stringify(seen));
});
