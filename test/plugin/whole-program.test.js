import * as vite from "vite";
import { describe } from "vitest";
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
});
