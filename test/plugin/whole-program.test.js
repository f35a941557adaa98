import * as vite from "vite";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { createApp } from "./support/apps.js";
import { esbuild, rolldown, rollup, viteWith } from "./support/bundlers.js";
import { testInBrowser } from "./support/vite-browser-suite.js";
import { testPlainScripts, testWholeProgram } from "./support/whole-program-suite.js";

describe("Vite", () => {
  testWholeProgram(viteWith(vite));
  testInBrowser(vite);
});

describe("Rollup", () => {
  testWholeProgram(rollup, { compilesTypeScript: false, knowsPlatform: false });
});

describe("Rolldown", () => testWholeProgram(rolldown));

describe("esbuild", () => {
  testWholeProgram(esbuild);
  testPlainScripts(esbuild);

  test("a warning about an unchanged file is printed, unless the log is off", async () => {
    const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
    onTestFinished(() => warn.mockRestore());
    const project = await createApp({ "task.js": "export const task = withAsyncContext(other);" });
    await esbuild(project, { config: { logLevel: "error" } });
    expect(warn).not.toHaveBeenCalled();
    await esbuild(project, { config: { logLevel: undefined } });
    expect(warn.mock.calls).toEqual([[expect.stringContaining("task.js:1:38: withAsyncContext")]]);
  });
});
