import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { createTransformer } from "../../../dist/transform.js";
import { check } from "./cases.js";
import { grammar, numbered, settings } from "./grammar.js";
import { reported } from "./lint.js";

check("leaves what the transform rewrites", [
  "withAsyncContext(async () => { await a; useA(); async () => { await b; useB(); }; });",
  "async function load() { await a; useA(); } ctx.callAsync(b, load);",
  "async function load() { await a; useA(); } ctx.callAsync(b, () => load(1));",
  "ctx.run(b, async () => { await a; useA(); }); defineJob(a)(async () => { await a; useLost(); });",
  "async function load() { await a; useLost(); } withAsyncContext(async () => load());",
]);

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
      "defineThing(a)",
      "defineThing.cron",
      "defineThing(a).handler",
      "new defineThing",
      "user.run",
      "ctx.call",
      "fn.call",
      "g",
    ],
    statement: [
      "g(<value>);",
      "one();",
      "api.setup();",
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
    },
  );
  fc.assert(property, settings);
  assert(seen.left > 50 && seen.rewritten > 50, JSON.stringify(seen));
});
