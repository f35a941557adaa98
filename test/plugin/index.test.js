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

test.each(["bun", "farm", "unloader"])("%s refuses polyfill, which would do nothing", (member) => {
  expect(() => keepctxPlugin[member]({ polyfill: true })).toThrow(/polyfill must be left out/);
});
