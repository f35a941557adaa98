import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { test } from "node:test";
import { createContext } from "../../../dist/index.js";
import { createTransformer } from "../../../dist/transform.js";
import { applySuggestions, lint } from "./lint.js";

const BODY = "{ await 0; return useA(); }";
const IMPORT = `import { withAsyncContext } from "keepctx";\n`;
const keepctx = createRequire(import.meta.url)("../../../dist/index.cjs");

test("the suggested code keeps the context, and does what it did", async () => {
  const programs = [
    `return (async () => ${BODY})();`,
    `async function f() ${BODY}\n(f);return f();`,
    `return f(); async function f() { "use strict"\n await 0; return useA() // why\n}`,
    `return g(); async function f() ${BODY} function g() { return f(); }`,
    `async function f() ${BODY} f = f.bind(); return f();`,
    `return { async ["f"](a) { await 0; return this.g(a, useA()); }, g: (a, b) => b }.f();`,
    `return { __proto__: { g: (a) => a }, async f() { await 0; return super.g(useA()); } }.f();`,
    `class A { async f() { await 0; return arguments[0](useA()); } }
     return A.prototype.f((a) => a);`,
    `class A { g = (a) => a; async *f() { await 0; yield this.g(useA()); } }
     return new A().f().next().then((step) => step.value);`,
    `return { async * f() { await 0; yield useA(); } }.f().next().then((step) => step.value);`,
    `const withAsyncContext = 1; return (async () => ${BODY})();`,
    `return (async () => { await 0; return [1].map(async () => ${BODY})[0]; })();`,
  ];
  const context = createContext();
  const { transform } = createTransformer();
  const run = (code) => {
    const program = new Function("require", "useA", code);
    return context.call("kept", () => program(() => keepctx, context.tryUse));
  };

  for (const program of programs) {
    assert.equal(await run(program), null, program);
    const fixed = applySuggestions(program, {}, "file.cjs");
    assert.deepEqual(lint(fixed, {}, "file.cjs"), [], fixed);
    assert.equal(await run(transform(fixed, { filename: "file.cjs" }).code), "kept", fixed);
  }
});

test("the import goes where it disturbs nothing", () => {
  const before = `f(async () => ${BODY});`;
  const after = (name = "withAsyncContext") => `f(${name}(async () => ${BODY}));`;
  const vue = `import { withAsyncContext } from "vue";`;
  const types = `import type { UseContext } from "keepctx";`;
  for (const [head, expectedHead, name] of [
    ["", IMPORT],
    [
      `#!/bin/env node\n"use client";\n/** Docs. */\n`,
      `#!/bin/env node\n"use client";\n${IMPORT}/** Docs. */\n`,
    ],
    ["// @ts-nocheck\n", `// @ts-nocheck\n${IMPORT}`],
    [`import { bind } from "keepctx";`, `import { bind, withAsyncContext } from "keepctx";`],
    [types, IMPORT + types],
    [IMPORT, IMPORT],
    [`import { withAsyncContext as keep } from "unctx";`, undefined, "keep"],
    [vue, IMPORT.replace(" }", " as withAsyncContext2 }") + vue, "withAsyncContext2"],
  ]) {
    assert.equal(
      applySuggestions(head + before, {}, "file.ts"),
      (expectedHead ?? head) + after(name),
    );
  }
});

test("exports and TypeScript's forms stay valid", () => {
  for (const [code, expected] of [
    [
      `export async function f<T>(a: T) ${BODY}`,
      `export const f = withAsyncContext(async function f<T>(a: T) ${BODY});`,
    ],
    [
      `export default async function () ${BODY}`,
      `export default withAsyncContext(async function () ${BODY});`,
    ],
    [
      `x = { async f<T>(): Promise<T> ${BODY} };`,
      `x = { f: withAsyncContext(async function <T>(): Promise<T> ${BODY}) };`,
    ],
    [
      `function f(): unknown; async function f() ${BODY}`,
      `function f(): unknown; async function f() { return withAsyncContext(async () => ${BODY})(); }`,
    ],
  ]) {
    assert.equal(applySuggestions(code, {}, "file.ts"), IMPORT + expected);
  }
});

test("in a Vue file, only functions lose context, and the import stays in the script", () => {
  const file = (script) =>
    `<template><p @click="f" /></template>\n<script setup lang="ts">\n${script}\nawait g();\nuseB();\n</script>`;
  assert.equal(
    applySuggestions(file(`const f = async () => ${BODY};`), {}, "file.vue"),
    file(`${IMPORT}const f = withAsyncContext(async () => ${BODY});`),
  );
});
