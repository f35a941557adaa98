// test/packages/bundlers/imports.test.js shows what bundlers make of each shelter.
import { describe, expect, test } from "vitest";
import { cases, usingCases } from "../../conformance/cases.js";
import { actualTrace, compile, expectedTrace } from "../../conformance/oracle.js";
import { hasUsing, sourceOf } from "../../conformance/oracle.js";

test.for([
  ["await a", 0],
  ["await a(import.meta.env.DEV)", 0],
  ["while (true) if (await a) break", 0],
  ["return require('a')", 0],
  ["await a(context.require('user'), context?.require('id'), db.import(b))", 0],
  [
    "await a(require.main, import.meta.dirname, import.meta.url.at(0), import.meta.hot.accept())",
    0,
  ],
  ["await require('a')", 1],
  ["await a(...require('a'))", 1],
  ["await module.require('a')", 1],
  ["await require.main.require('a')", 1],
  ["await a(new URL(`./${b}`, import.meta.url))", 1],
  ["await a(() => import('a'))", 1],
  ["await import.meta.glob('*')", 1],
  ["if (!1) await a", 1],
  ["require('a'); for await (const b of c);", 1],
  ["for await (const b of c) require('a')", 3],
  ["try { for await (const b of c) require('a') } catch {}", 1],
])("only what a bundler would misread pays for a throw: %s", ([body, count]) => {
  const code = compile(`export {}; ${sourceOf(body)}`);
  expect(code.split("throw 0").length - 1).toBe(count);
});

describe("in `catch` blocks, equals AsyncLocalStorage", () => {
  test.for(Object.entries({ ...cases, ...(hasUsing && usingCases) }))("%s", async ([, body]) => {
    const source = sourceOf(body.replaceAll("t.log(", "t.log(/* require() */"));
    expect(await actualTrace(compile(source))).toEqual(await expectedTrace(source));
  });
});

test("a body in a `catch` block is known by its end, once a compiler has moved the `let`", () => {
  const source = `async () => { const { a } = await import("a") }`;
  const moved = compile(source, "all").replace(/let (\w+)=/, "var $1;$1=");
  expect(moved).toContain("var __scope;");
  expect(compile(moved, "all")).toBe(moved);
});

test("an optional import stays directly in a `try` block, where Metro looks for it", () => {
  const code = compile(`async () => { try { await import("a") } catch ({ code }) {} }`, "all");
  expect(code).toMatch(/try ?\{[^{}]*import\("a"\)/);
});
