import { runInNewContext } from "node:vm";
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { transformSync } from "esbuild";
import * as keepctx from "keepctx";
import { createTransformer } from "keepctx/transform";
import { describe, expect, test } from "vitest";

const { transform } = createTransformer();
const TASK = `withAsyncContext(async (use) => { await 0; return use() })`;

/** Compiles the rest of the way with esbuild, and runs the default export in a context. */
async function seenBy(source, { filename, loader = "js" } = {}) {
  const { code } = transformSync(transform(source, { filename }).code.replace(/^\uFEFF/, ""), {
    loader,
    format: "cjs",
    target: "node20",
    jsxFactory: "Array",
  });
  const module = { exports: {} };
  const scope = { module, require: () => keepctx, withAsyncContext: keepctx.withAsyncContext };
  new Function(...Object.keys(scope), code.replace(/^#!.*/, ""))(...Object.values(scope));
  const { callAsync, tryUse } = keepctx.createContext();
  return callAsync("A", () => (module.exports.default ?? module.exports)(tryUse));
}

describe("keeps context in", () => {
  const typed = `withAsyncContext<Task>(async (use) => { await id<A, B>(0); return id<A, B>(use()) })`;
  const id = "function id<A, B>(a: A) { return a }";

  test.for([
    [
      "a file with a byte-order mark and a hashbang",
      "js",
      `\uFEFF#!/bin/node\r\nexport default ${TASK}`,
    ],
    [
      "CRLF",
      "js",
      `"use client"\r\nexport default withAsyncContext(async (use) => {\r\nawait 0 // c\r\nreturn use() // c\r\n})`,
    ],
    ["a sloppy script", "js", `with ({}) var yield = 010; module.exports = ${TASK}`],
    [
      "type arguments that also parse as comparisons",
      "ts",
      `const id = (a) => a; export default ${typed}`,
    ],
    ["type arguments", "ts", `${id}; export default ${typed} satisfies Task`],
    [
      "casts",
      "ts",
      `export default withAsyncContext(<T>(async <U>(use: U): Promise<U> => (await <any>0 as never, use!())))`,
    ],
    [
      "overloads",
      "ts",
      `export default withAsyncContext(async (use) => { function f(): 1; function f() { return use() } await 0; return f() })`,
    ],
    [
      "decorators",
      "ts",
      `const d = (x: any) => x; @d class A { @d accessor a = 1; @d m() {} } enum E { A } export default ${TASK}`,
    ],
    [
      "JSX",
      "jsx",
      `export default withAsyncContext(async (use) => (<a b={await 0}>it's await {use()}</a>)[3])`,
    ],
    [
      "TSX",
      "tsx",
      `export default withAsyncContext(async <T,>(use: T) => (<a>{await 0}{use()}</a>)[3])`,
    ],
  ])("%s", async ([, loader, source]) => {
    expect(await seenBy(source, { loader })).toBe("A");
    expect(await seenBy(source, { loader, filename: `a.${loader}?query` })).toBe("A");
  });
});

test.for([
  `interface A { m<const T>(a: T): T } type F = new <const T>() => T`,
  `declare module "a" { import * as b from "b"; export { b } }`,
  `declare namespace A { const b: 1; export const c = b; export { b as d } }`,
  `type A = import("a", { with: { "resolution-mode": "import" } }).A<1>`,
  `class A { override m() {} }`,
  `type F = (package: 1) => void; declare namespace A { var static: 1 }`,
  `declare class A { m({ a }?: B): void }`,
  `import type A from "a"; import { type B } from "a"; const A = 1; class B {}`,
  `declare const a: 1; declare const a: 1; class A { declare readonly b = 1 }`,
  `import assert from "a"\nassert.ok?.(1 as T)`,
  `import type source from "a"; import type defer = require("a")`,
])("reads the TypeScript %s", async (types) => {
  const source = `${types}\nexport default ${TASK}`;
  expect(await seenBy(source, { loader: "ts", filename: "a.ts" })).toBe("A");
});

describe("reads, after an await and a yield,", () => {
  const all = createTransformer({ asyncFunctions: "all" }).transform;
  const inner = "async () => { await 1 }";

  test.for([
    ["ts", `const f = async <T>(a: T) => { await 1 }`],
    ["tsx", `f(await 0, async <T,>(a = ${inner}): Promise<T> => a)`],
    ["tsx", `await <A b={await 1}>it's</A>`],
    ["tsx", `({ async *g() { yield <i /> } }, async function* () { yield <>{await 1}</> })`],
    ["js", `await /=/; ({ async *g() { yield /=/; await 1 } })`],
    ["ts", `for (a! of b) for ((a as T) in b) for ([a!, { b: (<T>c) }] of d) await 1`],
    ["ts", `a ? (b) : c => ${inner}`],
    ["ts", `a ? (await 1, b) : c => d ? (e) : f => g`],
    ["ts", `a ? (b): T => ({ c }) : d => ${inner}`],
    ["ts", `a ? async (b): Promise<T> => await 1 : c`],
    ["ts", `({ async type() { await 1 } }, async module => 0)`],
    ["ts", `(function assert() {}, function* type() {}, class module {}, await 1)`],
    ["ts", `type: for (;;) { if (await 1) continue type; break\ntype A = 1 }`],
    ["ts", `import("a",); import("a", { with: await 1 },)`],
  ])("the %s %s", ([loader, statement]) => {
    // The type keeps the JavaScript parser from stepping in.
    const type = loader === "js" ? "" : ": T";
    const source = `async function* f()${type} { await 0; yield 0; ${statement} }`;
    const { code } = all(source, { filename: `a.${loader}` });
    expect(transformSync(code, { loader }).code).toContain(".suspend(1)");
  });
});

test("for await assigns to a target that has a type", async () => {
  const source = `export default withAsyncContext(async (use) => {
    let a, b; for await (a! of [use]) for await ((b as T) of [a]); return b() })`;
  expect(await seenBy(source, { loader: "ts", filename: "a.ts" })).toBe("A");
});

test.for([
  `import defer * as a from "a"`,
  `import source a from "a"`,
  `import.defer("a"), import.source("a"), import.meta.url`,
  `import source from "a"; import defer, * as a from "a"`,
])("reads %s, with types and without", (imports) => {
  const plain = transform(`${imports}; export default ${TASK}`, { filename: "a.js" }).code;
  const typed = transform(`${imports}; export default ${TASK} as T`, { filename: "a.ts" }).code;
  expect(plain).toContain(imports);
  expect(plain).toContain(".suspend(0)");
  expect(typed).toBe(`${plain} as T`);
});

test("the helper's module and name are written as text", () => {
  const helperModule = `C:\\a "b"\n`;
  const { transform } = createTransformer({ helperModule, helperName: "keep" });
  const required = [];
  const require = (id) => (required.push(id), { keep: keepctx.executeAsync });
  runInNewContext(transform(TASK, { filename: "a.cjs" }).code, {
    require,
    withAsyncContext: Object,
  });
  expect(required).toEqual([helperModule]);
});

test("every word maps back to its own line and column", () => {
  const source = `"use client"
    export default withAsyncContext(async function* (w1) { const w2 = await w3(await w4)
      for await (const { w5 } of w6) yield w7
      try { yield* w8 } catch ({ w9 }) { await using w10 = w11; return w12 }
      w13(async () => w14)
    }); w15`;
  const { code, magicString } = transform(source);
  const map = new TraceMap(magicString.generateMap({ hires: true, source: "a.js" }).toString());
  const positionOf = (word, text) => {
    const lines = text.slice(0, text.search(`\\b${word}\\b`)).split("\n");
    return { line: lines.length, column: lines.at(-1).length };
  };
  for (const word of source.match(/\bw\d+/g)) {
    const original = positionOf(word, source);
    expect(originalPositionFor(map, positionOf(word, code)), word).toMatchObject(original);
    expect(positionOf(word, code).line, word).toBe(original.line);
  }
});
