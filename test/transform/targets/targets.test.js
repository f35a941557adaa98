import { createTransformer } from "keepctx/transform";
import { describe, expect, test } from "vitest";
import { checkRewrites, f, rewritten, transform } from "./support.js";

checkRewrites({
  "both default wrappers": `withAsyncContext(${f(1)}); ctx.callAsync(v, ${f(2)}); other(${f(0)})`,
  "nested callbacks": `withAsyncContext(() => a.map(${f(1)}, { m: [${f(2)}] }))`,
  "a wrapper in an ordinary async function": `async function o() { await 0; withAsyncContext(${f(1)}, await 0, ${f(2)}) }`,
  "listed keys that are assigned": `const page = { setup: ${f(1)} }; page.setup = ${f(2)}; page.other = ${f(0)}; definePage(page)`,
  "listed keys": `definePage({ async setup() { await 1 }, other: ${f(0)} }); definePage({ "setup": [${f(2)}] })`,
});

test("a matched call other than callAsync gains the argument 1", () => {
  const calls = [];
  const { code } = transform(`
    const lib = require("x");
    withAsyncContext((${f(1)}), /* last */);
    withAsyncContext(() => {}, "more");
    withAsyncContext("no function");
    callAsync("value", ${f(2)});
    definePage({ setup: ${f(3)} });
  `);
  const record = (...args) => calls.push(args.map((arg) => (arg instanceof Object ? "…" : arg)));
  const names = ["require", "withAsyncContext", "callAsync", "definePage"];
  new Function(...names, code)(Object, record, record, record);
  expect(calls).toEqual([["…", 1], ["…", "more", 1], ["no function"], ["value", "…"], ["…"]]);
});

describe("wrappers", () => {
  const listed = createTransformer({ wrappers: ["defineThing", "transaction"] });

  test("adds to the default list, and to one that replaces it", () => {
    const code = `defineThing(${f(1)}); withAsyncContext(${f(2)}); other(${f(3)})`;
    expect(rewritten(code, listed.transform)).toEqual([1, 2]);
    const both = createTransformer({ wrappers: ["defineThing"], asyncFunctions: ["other"] });
    expect(rewritten(code, both.transform)).toEqual([1, 3]);
    const all = createTransformer({ wrappers: ["defineThing"], asyncFunctions: "all" });
    expect(rewritten(code, all.transform)).toEqual([1, 2, 3]);
    expect(listed.filter.code.test("defineThing")).toBe(true);
  });

  test("changes no call's arguments", () => {
    const source = `return [defineThing(${f(1)}), db.transaction("rw", ${f(2)})]`;
    const count = (...args) => args.length;
    const run = new Function("require", "defineThing", "db", listed.transform(source).code);
    expect(run(Object, count, { transaction: count })).toEqual([1, 2]);
  });

  test("warns of a function from elsewhere, with options after it too", () => {
    const columns = [];
    listed.transform(`defineThing(far, { a: 1 })`, {
      onWarning: ({ loc }) => columns.push(loc.column),
    });
    expect(columns).toEqual([12]);
  });
});

test("gives nothing for code that needs nothing", () => {
  expect(transform(`withAsyncContext(async () => { use(); return { a: 1 } })`)).toBeUndefined();
  expect(transform(`"withAsyncContext(${f(0)})"`)).toBeUndefined();
});

describe('asyncFunctions: "all"', () => {
  const all = createTransformer({ asyncFunctions: "all" }).transform;

  test("rewrites every async function, and no call", () => {
    const code = `await 0; export default ${f(1)}; class A { static async *#m() { await 2 } } withAsyncContext(a)`;
    expect(rewritten(code, all)).toEqual([1, 2]);
    expect(all(code).code).toContain("withAsyncContext(a)");
  });

  test("Vue's withAsyncContext is no wrapper", () => {
    const from = (source) =>
      all(`import { withAsyncContext as _wrap } from "${source}"; _wrap(() => load(${f(1)}))`).code;
    expect(from("vue")).not.toContain("executeAsync");
    expect(from("unctx")).toContain("executeAsync");
  });

  test("code that only looks rewritten is rewritten", () => {
    const code = `async () => { const s = open(); try { s.resume(); await 1 } finally { s.exit() } }`;
    expect(rewritten(code, all)).toEqual([1]);
  });
});
