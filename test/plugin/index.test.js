import { createRequire } from "node:module";
import { describe, expect, test } from "vitest";
import { WRAPPED } from "./support/hook.js";

const builds = {
  import: await import("keepctx/plugin"),
  require: createRequire(import.meta.url)("keepctx/plugin"),
};

describe.each(Object.entries(builds))("by %s", (_, entry) => {
  test("exports one plugin under two names", () => {
    expect(Object.keys(entry).sort()).toEqual(["createPlugins", "keepctxPlugin", "unctxPlugin"]);
    expect(entry.unctxPlugin).toBe(entry.keepctxPlugin);
  });

  test("transforms a module", () => {
    const { transform } = entry.unctxPlugin.raw({}, { framework: "rollup" });
    const { code } = transform.handler(WRAPPED, "/app/a.js");
    expect(code).toContain(".resume(");
  });
});

const { keepctxPlugin } = builds.import;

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

test("unctx's options give one plugin object, as unctx does", () => {
  for (const bundler of ["vite", "rollup", "rolldown"]) {
    expect(keepctxPlugin[bundler]({ asyncFunctions: ["a"] }).name).toBe("unctx:transform");
  }
});

test("polyfill is refused for a bundler in which it would do nothing", () => {
  expect(() => keepctxPlugin.farm({ polyfill: true })).toThrow(/polyfill must be left out/);
});
