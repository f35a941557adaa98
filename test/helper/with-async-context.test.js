import { withAsyncContext } from "keepctx";
import { expect, test } from "vitest";
import { compile, runProgram, runUntransformed } from "../support/programs.js";

const IMPORT = `import { withAsyncContext } from "keepctx";`;

test("returns the function itself", () => {
  const callback = async () => {};
  expect(withAsyncContext(callback)).toBe(callback);
});

test("warns once, with the remedy, when the transform is missing", () => {
  const { stderr } = runUntransformed(`${IMPORT}
    withAsyncContext(async function first() { await 0 });
    withAsyncContext(async function second() { await 0 });
  `);
  expect(stderr).toMatch(/^\[keepctx\] .*keepctx\/plugin.*first\]$/);
});

test("is quiet when the transform was not needed", () => {
  const { stderr } = runUntransformed(`${IMPORT}
    withAsyncContext(async () => 1);
    withAsyncContext(async () => /* await */ "await");
  `);
  expect(stderr).toBe("");
});

test("is quiet when the transform ran, with the flag or without", () => {
  const source = `${IMPORT}
    withAsyncContext(async () => { await 0 });
    withAsyncContext(async () => { for await (const n of []); });
  `;
  expect(runProgram(source).stderr).toBe("");
  expect(runUntransformed(compile(source, { asyncFunctions: "all" })).stderr).toBe("");
});

test("warns about a function that the transform could not reach", () => {
  const { stderr } = runProgram(`${IMPORT}
    import elsewhere from "data:text/javascript,export default async () => { await 0 }";
    withAsyncContext(async () => { await 0 });
    withAsyncContext(elsewhere);
  `);
  expect(stderr).toContain("was not transformed");
});
