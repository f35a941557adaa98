import { createTransformer, getTransformFilter } from "keepctx/transform";
import { expect, test } from "vitest";
import { options, rewritten, shouldTransform, transform } from "./support.js";

const all = createTransformer({ asyncFunctions: "all" }).transform;

test("does not parse code with no candidate, unless forced", () => {
  for (const code of ["async await )", "withAsyncContext( )) ", "withAsyncContexts(async ))"]) {
    expect(shouldTransform(code)).toBe(false);
    expect(transform(code)).toBeUndefined();
    expect(() => transform(code, { force: true })).toThrow(SyntaxError);
  }
});

test("the filter is the transformer's own, and keeps no state", () => {
  const { code } = getTransformFilter(options);
  expect(code).toEqual(createTransformer(options).filter.code);
  expect(["definePage<A>(", "definePage(", "other("].map((text) => code.test(text))).toEqual([
    true,
    true,
    false,
  ]);
  expect(getTransformFilter({ asyncFunctions: [] }).code.test("a(async)")).toBe(false);
});

test.for([
  "async x=>await 1",
  "async\té => await 1",
  "(async/**/function(){await 1})",
  "(async function\nf(){await 1})",
  "async<T>(x:T)=>await 1",
  "({async*g(){await 1}})",
  "({async[k](){await 1}})",
  "({async m // c\n(){await 1}})",
  "({async.5(){await 1}})",
  "({async 1(){await 1}})",
  `({async"a \\"b"(){await 1}})`,
  "({async 'a b' (){await 1}})",
  "class A{async#m(){await 1}}",
  "class A{async m?<T>(){await 1}}",
])("finds %j", (code) => expect(rewritten(code, all)).toEqual([1]));

test("does not parse a file that only has the word", () => {
  expect(all(`script.async = true; set("async", 1); // an async script\n))`)).toBeUndefined();
});

test.for([
  "fn.call(this, a); hasOwn.call(o, key); a.map(async () => {})",
  "effect.run(); scope.run(() => g(a, b)); statement.run(id); a.map(async () => {})",
  `it("should run", async () => {})`,
])("the filter passes over %s", (code) => {
  expect(getTransformFilter().code.test(code)).toBe(false);
});

test("the filter needs nothing that a native engine lacks", () => {
  expect(getTransformFilter().code.source).not.toMatch(/\(\?<?[=!]|\\[1-9]/);
});
