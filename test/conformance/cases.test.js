import { transformSync } from "esbuild";
import { createTransformer } from "keepctx/transform";
import { describe, expect, test } from "vitest";
import { cases, usingCases } from "./cases.js";
import { actualTrace, compile, expectedTrace, hasUsing, sourceOf } from "./oracle.js";

const runnable = Object.entries({ ...cases, ...(hasUsing && usingCases) });

describe.for([
  ["wrapped", "withAsyncContext"],
  ["all", ""],
])("in %s mode, equals AsyncLocalStorage", ([mode, wrapper]) => {
  test.for(runnable)("%s", async ([, body]) => {
    const source = sourceOf(body, wrapper);
    expect(await actualTrace(compile(source, mode))).toEqual(await expectedTrace(source));
  });
});

test("the comparison fails for code that is not transformed", async () => {
  const source = sourceOf(cases["one await"]);
  expect(await actualTrace(source)).not.toEqual(await expectedTrace(source));
});

test("a second transform finds nothing to do, and no line has moved", () => {
  const { transform } = createTransformer();
  for (const body of Object.values({ ...cases, ...usingCases })) {
    const source = sourceOf(body);
    const code = compile(source);
    expect(transform(code, { filename: "case.cjs" })?.code, body).toBeUndefined();
    expect(code.split("\n").length, body).toBe(source.split("\n").length);
  }
});

test("code that was transformed and then minified can be transformed again", async () => {
  for (const [name, body] of runnable) {
    const { code } = transformSync(compile(sourceOf(body)), { minify: true });
    expect(await actualTrace(compile(code, "all")), name).toEqual(await actualTrace(code));
  }
});

describe("with `using` compiled away after the transform, as in a build for older engines", () => {
  const lower = (code) => transformSync(code, { target: "es2022" }).code;
  // esbuild refuses the first of these, and itself loses the name in the second.
  const lowerable = Object.entries(usingCases).filter(
    ([name]) => !/loop's head|keeps its name/.test(name),
  );

  test.for(lowerable)("%s", async ([, body]) => {
    const source = sourceOf(body);
    const actual = await actualTrace(lower(compile(source)));
    expect(actual).toEqual(await expectedTrace(lower(source)));
  });
});

test.runIf(hasUsing)("several nulls after a resource cost a tick, but no context", async () => {
  const source = sourceOf(`await 0;
    { await using a = { async [Symbol.asyncDispose]() { t.log(1) } }, b = null, c = null } t.log(2)`);
  const actual = await actualTrace(compile(source));
  expect(actual.toSorted()).toEqual((await expectedTrace(source)).toSorted());
});
