import * as keepctx from "keepctx";
import { createTransformer } from "keepctx/transform";
import { expect, test } from "vitest";

const TASK = `withAsyncContext(async (use) => { await 0; return use() })`;
const PLAIN = `async (use) => { await 0; return use() }`;

const wrapped = createTransformer().transform;
const all = createTransformer({ asyncFunctions: "all" }).transform;
const named = createTransformer({ helperModule: "keepctx", asyncFunctions: "all" }).transform;

function formOf({ code }) {
  if (code.includes("import{executeAsync as ")) return "import";
  return /var \w+=.*require\("keepctx"\)/.test(code) ? "require" : "global";
}

test.for([
  // With the default helper, with one that is named, the file's name and its code.
  ["global", "import", undefined, TASK],
  ["global", "import", undefined, `// module.exports\nf("require('keepctx')"); ${TASK}`],
  ["import", "import", "a.js", `export {}; require("a"); ${TASK}`],
  ["import", "import", "a.js", `require(import.meta.url); ${TASK}`],
  ["import", "import", "a.mjs", `require("a"); ${TASK}`],
  ["import", "import", "a.cjs", `export default ${TASK}`],
  ["require", "require", "a.js", `require("keepctx"); ${TASK}`],
  ["require", "require", "a.js", `require("unctx"); ${TASK}`],
  [
    "require",
    "require",
    "a.ts",
    `import type { A } from "a"; import k = require("keepctx"); ${TASK}`,
  ],
  ["global", "require", "a.cjs", TASK],
  ["global", "require", "a.js", `require("a"); ${TASK}`],
  ["global", "require", undefined, `module.exports = ${TASK}`],
  ["global", "require", undefined, `return ${TASK}`],
  ["global", "require", "a.ts", `export = ${TASK}`],
  ["global", "require", "a.ts", `export type A = 1; exports.a = ${TASK}`],
])("a wrapped function uses %s, or %s, in %s with %s", ([usual, whenNamed, filename, source]) => {
  expect(formOf(wrapped(source, { filename }))).toBe(usual);
  expect(formOf(all(source, { filename }))).toBe(usual);
  expect(formOf(named(source, { filename }))).toBe(whenNamed);
});

test("the option commonJs lets a wrapped function require its helper", () => {
  expect(formOf(wrapped(TASK, { commonJs: true }))).toBe("require");
  expect(formOf(wrapped(`export default ${TASK}`, { commonJs: true }))).toBe("import");
});

test.for([`export default ${PLAIN}`, `require("keepctx"); exports.a = ${PLAIN}`, `(${PLAIN})`])(
  '"all" adds no import to %s',
  (source) => {
    expect(formOf(all(source, { commonJs: true }))).toBe("global");
    expect(formOf(named(source))).not.toBe("global");
  },
);

test.for([
  `var globalThis = {}; return ${PLAIN}`,
  `return ((globalThis) => ${PLAIN})()`,
  `const { a: globalThis = null } = {}; return ${PLAIN}`,
  `try { throw 0 } catch (globalThis) { return ${PLAIN} }`,
  `return ${PLAIN}; function globalThis() {} function padding() { "${" ".repeat(2000)}" }`,
])("a function keeps context where globalThis is a variable (%#)", async (source) => {
  const task = new Function(all(`{${source}}`, { filename: "a.cjs" }).code)();
  const { callAsync, tryUse } = keepctx.createContext();
  expect(await callAsync("A", () => task(tryUse))).toBe("A");
});

test("a file that only reads globalThis names no other global, as jest.mock demands", () => {
  const { code } = all(`jest.spyOn(globalThis, "fetch"); export default ${PLAIN}`);
  expect(code).not.toMatch(/[^.]keepctx_v1/);
});

test.for([
  `#!/bin/node\n`,
  `"use client";`,
  `#!/bin/node\n// c\n'use strict'\n"use server";`,
  `/** @jsxImportSource preact */\n`,
  `// @ts-check\n`,
  `// @bun\n`,
  `// @refresh reset\n`,
  `/// <amd-module name="a" />\n`,
])("the import comes after %j", (header) => {
  expect(named(header + TASK).code.startsWith(`${header}import`)).toBe(true);
});

test.for([
  ["a function called require", `function require() {}`],
  ["--> on its first line", `--> comment`],
  ["--> after a pragma", `/* @flow */ --> comment`],
  ["the helper's name in escapes", `let \\u005f_keepctx, __keepct\\u{0078}0`],
])("a script with %s gets its helper", async ([, header]) => {
  const { code } = named(`${header}\nmodule.exports = ${TASK}`, { filename: "a.cjs" });
  const module = { require: () => keepctx };
  new Function("module", "require", "withAsyncContext", code)(module, module.require, Object);
  const { callAsync, tryUse } = keepctx.createContext();
  expect(await callAsync("A", () => module.exports(tryUse))).toBe("A");
});

test("a file that adapts to its host keeps context in CommonJS, and runs anywhere else", async () => {
  const source = `(typeof module === "object" ? module.exports : page).task = ${TASK}`;
  const { code } = named(source, { filename: "umd.js" });
  const [module, page] = [{ exports: {} }, {}];
  new Function("module", "require", "withAsyncContext", code)(module, () => keepctx, Object);
  new Function("page", "module", "require", "withAsyncContext", code)(page, 0, undefined, Object);
  const { callAsync, tryUse } = keepctx.createContext();
  expect(await callAsync("A", () => module.exports.task(tryUse))).toBe("A");
  expect(await page.task(() => "ran")).toBe("ran");
});
