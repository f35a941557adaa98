import { keepctxPlugin } from "keepctx/plugin";
import { expect, onTestFinished, test, vi } from "vitest";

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
  for (const bundler of ["vite", "rollup", "esbuild", "webpack", "rsbuild", "bun"]) {
    expect(() => keepctxPlugin[bundler](options)).toThrow(expect.objectContaining(error));
  }
});

test("warns of a misspelt key in a transformFilter", () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  keepctxPlugin.vite({ transformFilter: { id: { include: /a/, exclude: [/b/] }, code: ["a"] } });
  keepctxPlugin.vite({ transformFilter: { id: { includes: /a/ } } });
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/KEEPCTX_BAD_OPTION.*"includes"/)]]);
});
