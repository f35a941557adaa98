import { createRequire } from "node:module";
import { describe, expect, test } from "vitest";

const builds = {
  import: await import("keepctx/plugin"),
  require: createRequire(import.meta.url)("keepctx/plugin"),
};

describe.each(Object.entries(builds))("by %s", (_, entry) => {
  test("exports one plugin under two names", () => {
    expect(Object.keys(entry).sort()).toEqual(["keepctxPlugin", "unctxPlugin"]);
    expect(entry.unctxPlugin).toBe(entry.keepctxPlugin);
  });

  test("transforms a module", () => {
    const { transform } = entry.unctxPlugin.raw({}, { framework: "rollup" });
    const { code } = transform.handler("withAsyncContext(async () => { await 0 })", "/app/a.js");
    expect(code).toContain('from"keepctx"');
  });
});

const { keepctxPlugin } = builds.import;
const WRAPPED = "withAsyncContext(async () => { await 0 })";

function transform(code, id, options) {
  const plugin = keepctxPlugin.raw(options, { framework: "rollup" });
  return plugin.transform.handler.call({}, code, id);
}

test.each([
  [null, "options must be an object"],
  [[], "options must be an object"],
  [{ asyncFunction: ["a"] }, 'Unknown option "asyncFunction"'],
  [{ asyncFunctions: "a" }, "asyncFunctions must be"],
  [{ helperModule: "" }, "helperModule must be"],
  [{ transformInclude: /a/ }, "transformInclude must be a function"],
  [{ transformFilter: /a/ }, "transformFilter must be"],
  [{ transformFilter: { include: /a/ } }, "transformFilter must be"],
  [{ sourcemap: "inline" }, "sourcemap must be"],
])("refuses %j at once", (options, message) => {
  const error = { code: "KEEPCTX_BAD_OPTION", message: expect.stringContaining(message) };
  for (const bundler of ["vite", "rollup", "esbuild"]) {
    expect(() => keepctxPlugin[bundler](options)).toThrow(expect.objectContaining(error));
  }
});

test("a transformFilter replaces the default filter", () => {
  const transformFilter = { id: /a/ };
  expect(keepctxPlugin.rollup({ transformFilter }).transform.filter).toBe(transformFilter);
  expect(keepctxPlugin.rollup().transform.filter.code.test(WRAPPED)).toBe(true);
});

test("helperModule and helperName are emitted as given", () => {
  const { code } = transform(WRAPPED, "/a.js", { helperModule: "#app", helperName: "keep" });
  expect(code).toMatch(/import\{keep as [\w$]+\}from"#app"/);
});

test("sourcemap: false gives no map", () => {
  expect(transform(WRAPPED, "/a.js").map.sourcesContent).toEqual([WRAPPED]);
  expect(transform(WRAPPED, "/a.js", { sourcemap: false }).map).toBeUndefined();
});

test.each([
  "/a.css",
  "/a.module.scss?used",
  "/a.json",
  "/a.json?import",
  "/index.html",
  "/a.js?raw",
  "/a.ts?import&url",
  "/a.js?worker&inline",
  "/a.vue?vue&type=style&index=0&lang.css",
  "/a.vue?vue&type=style&index=0&id=1&lang=scss",
  "/a.svelte?svelte&type=style&lang.css",
  "/index.html?html-proxy&inline-css&index=0.css",
])("leaves %s alone", (id) => {
  expect(transform(WRAPPED, id, { transformFilter: {} })).toBeUndefined();
});

test.each([
  "/a.mts?v=1",
  "/a.css.ts",
  "/a.js?worker_file&type=module",
  "/a.vue",
  "/a.vue?vue&type=script&setup=true&lang.ts",
  "/a.svelte",
  "/index.html?html-proxy&index=0.js",
  "\0virtual:module",
])("transforms %j", (id) => {
  expect(transform(WRAPPED, id).code).toContain("keepctx");
});

test("a file that nothing has compiled yet is left alone, but a script must parse", () => {
  const source = `<script>${WRAPPED}</script><p>`;
  expect(transform(source, "/a.svelte")).toBeUndefined();
  expect(() => transform(source, "/a.js")).toThrow(/\/a\.js:1:\d+/);
});
