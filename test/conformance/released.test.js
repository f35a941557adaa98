// Emitted code gets published. The fixture holds what version 0.1.0 made of its cases, and never
// changes.
import { readFileSync } from "node:fs";
import { transformSync } from "esbuild";
import { expect, test } from "vitest";
import { actualTrace, compile, expectedTrace, hasUsing } from "./oracle.js";

const emitted = JSON.parse(readFileSync(new URL("fixtures/0.1.0.json", import.meta.url), "utf8"));
const runnable = emitted.filter(({ needsUsing }) => hasUsing || !needsUsing);

test.for(runnable)("as 0.1.0 emitted it: $name", async ({ source, code }) => {
  expect(await actualTrace(code)).toEqual(await expectedTrace(source));
  expect(compile(code, "all")).toBe(code);
  const minified = transformSync(code, { minify: true }).code;
  expect(await actualTrace(compile(minified, "all"))).toEqual(await actualTrace(minified));
});
