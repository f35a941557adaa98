import assert from "node:assert/strict";
import { test } from "node:test";
import { createTransformer } from "../../../dist/transform.js";
import { applySuggestions, lint } from "./lint.js";

const RUNTIME = JSON.stringify(new URL("../../../dist/index.js", import.meta.url).href);
const BODY = "{ await 0; return ctx.use(); }";
const CONTEXT = `import { ctx } from "./context.js";`;
const IMPORT = `import { withAsyncContext } from "keepctx";`;

test("the suggested code keeps the context, and does all else as it did", async () => {
  const body = "{ var a; await 0; return [ctx.tryUse(), a, f.name, f.length]; }";
  const { transform } = createTransformer();
  async function run(code) {
    const text = (transform(code)?.code ?? code).replaceAll('"keepctx"', RUNTIME);
    const { ctx, g } = await import(`data:text/javascript,${encodeURIComponent(text)}`);
    let ticks = 0;
    let result;
    ctx.call("kept", () => g("argument")).then((value) => (result = value));
    for (; !result && ticks < 20; ticks++) await Promise.resolve();
    return [...result, ticks];
  }

  for (const program of [
    `export const g = f; async function f(a) ${body}\n[0].map(String);`,
    `export default async function f(a) ${body} // why\nexport { f as g };`,
    `const f = async (a) => ${body}, h = f\nexport { h as g };`,
    `export const g = Object(async function f(a) ${body});`,
  ]) {
    const code = `import { createContext } from "keepctx"; export const ctx = createContext(); ${program}`;
    const [lost, ...rest] = await run(code);
    assert.equal(lost, null);
    assert.deepEqual(await run(applySuggestions(code)), ["kept", ...rest], program);
  }
});

test("the import goes where it disturbs nothing", () => {
  const types = `import type { UseContext } from "keepctx";`;
  for (const [head, expected] of [
    [`"use client";\n${CONTEXT} // why`, `"use client";\n${CONTEXT} // why\n${IMPORT}`],
    [`import { bind } from "unctx";`, `import { bind, withAsyncContext } from "unctx";`],
    [types, `${types}\n${IMPORT}`],
    [IMPORT, IMPORT],
  ]) {
    assert.equal(
      applySuggestions(`${head}\nf(async () => ${BODY});`, {}, "file.ts"),
      `${expected}\nf(withAsyncContext(async () => ${BODY}));`,
    );
  }
});

const load = `async function f() ${BODY}`;
for (const [reason, code, options, filename] of [
  [
    "a composable that may read other state",
    `import { useA } from "./a.js"; async function f() { await 0; useA(); }`,
  ],
  [
    "such a composable beside a context",
    `${CONTEXT} async function f() { await 0; ctx.use(); g(async () => { await 0; useA(); }); }`,
  ],
  [
    "a function that starts with no context",
    `${CONTEXT} ${load} async function g() { await 0; f(); }`,
  ],
  [
    "a timer's callback",
    `${CONTEXT} setTimeout(async () => ${BODY}); p.then(async () => ${BODY});`,
  ],
  ["an inner function", `${CONTEXT} page.evaluate(() => g(async () => ${BODY}));`],
  ["a method", `${CONTEXT} class A { async f() ${BODY} } x = { async f() ${BODY} };`],
  [
    "a function that would lose its name",
    `${CONTEXT} export default async () => ${BODY}; x = { f: async () => ${BODY} };`,
  ],
  ["a script", load],
  ["a name that is taken", `import { withAsyncContext } from "vue"; ${load}`],
  ["a library's user", CONTEXT + load, { helperModule: "jobs" }],
  ["a wrapper that is not listed", CONTEXT + load, { asyncFunctions: ["defineJob"] }],
  ["an exempt function", `${CONTEXT} /* keepctx-ignore */ ${load}`],
  ["a component", `<script setup>${CONTEXT} ${load}</script>`, {}, "file.vue"],
]) {
  test(`none is offered for ${reason}`, () => {
    const messages = lint(code, options, filename);
    assert.notEqual(messages.length, 0);
    assert.deepEqual(
      messages.flatMap(({ suggestions = [] }) => suggestions),
      [],
    );
  });
}
