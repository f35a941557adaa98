import { createRequire } from "node:module";
import { resolve } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { createProject } from "./support/project.js";

const WRAPPED = "export default withAsyncContext(async () => { await 0 })";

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
    const { code } = transform.handler(WRAPPED, "/app/a.js");
    expect(code).toContain(".resume(");
  });
});

const { keepctxPlugin } = builds.import;

function transform(code, id, options, warn) {
  const plugin = keepctxPlugin.raw(options, { framework: "rollup" });
  return plugin.transform.handler.call({ warn }, code, id);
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
  [{ include: [1] }, "include must be"],
  [{ exclude: "" }, "exclude must be"],
  [{ polyfill: "browser" }, "polyfill must be"],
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

test.each([
  ["src", true],
  ["./src/", true],
  ["**/deep", true],
  ["sr", false],
  ["src/*", false],
  ["!src/deep/a.js", false],
])("include: %j takes src/deep/a.js: %s", (include, isTaken) => {
  expect(transform(WRAPPED, resolve("src/deep/a.js"), { include }) !== undefined).toBe(isTaken);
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

test("unctx's options give one plugin object, as unctx does", () => {
  for (const bundler of ["vite", "rollup", "rolldown"]) {
    expect(keepctxPlugin[bundler]({ asyncFunctions: ["a"] }).name).toBe("unctx:transform");
  }
});

test("polyfill is refused for a bundler in which it would do nothing", () => {
  expect(() => keepctxPlugin.farm({ polyfill: true })).toThrow(/polyfill must be left out/);
});

test.each([
  "/app/node_modules/keepctx/dist/index.js",
  "C:\\app\\node_modules\\unctx\\dist\\index.js",
  createRequire(import.meta.url).resolve("keepctx"),
  "/app/node_modules/vite/dist/client/client.mjs",
  "/app/node_modules/webpack/hot/dev-server.js",
  "\0vite/preload-helper.js",
  "\0rolldown/runtime.js",
  "/app/worker.js?worker_file&type=classic",
])("never transforms %j", (id) => {
  expect(transform(WRAPPED, id, { asyncFunctions: "all", include: /./ })).toBeUndefined();
});

test("transforms another package's file that is named as Vite's client is", () => {
  expect(transform(WRAPPED, "/app/node_modules/invite/dist/client/client.mjs")).toBeDefined();
});

test("a global pattern matches every time", () => {
  const options = { exclude: /a\.js/g };
  expect([1, 2].map(() => transform(WRAPPED, "/a.js", options))).toEqual([undefined, undefined]);
});

test("a function's exempting comment that a compiler dropped gets a warning", async () => {
  const project = await createProject({ "a.ts": `// keepctx-ignore\n${WRAPPED}` });
  const warn = vi.fn();
  transform(WRAPPED, project.path("a.ts"), {}, warn);
  const message = expect.stringContaining(project.path("a.ts"));
  expect(warn.mock.calls).toEqual([[{ code: "KEEPCTX_COMMENT_DROPPED", message }]]);
});
