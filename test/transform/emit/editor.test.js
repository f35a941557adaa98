import { expect, test } from "vitest";
import { actualTrace, compile, expectedTrace, sourceOf } from "../../conformance/oracle.js";

test.for([
  "await/*#__PURE__*/t.log(1)",
  "return /* @__PURE__ */ t.log(1)",
  "await (async () => /*#__PURE__*/ t.log(await 1))()",
  "await (async function* () { yield /*#__PURE__*/ t.log(1) })().next()",
  "for await (/*#__PURE__*/ t.log({}).a of [1]) /*#__PURE__*/ t.log(2)",
])("an annotation stays on its call: %s", async (body) => {
  const source = sourceOf(body);
  const code = compile(source);
  const annotated = (text) => text.match(/__PURE__ ?\*\/ ?[\w.]*/g);
  expect(annotated(code)).toEqual(annotated(source));
  expect(await actualTrace(code)).toEqual(await expectedTrace(source));
});

test("an annotation that ends a line comment is only text", async () => {
  const source = sourceOf("await // /*#__PURE__*/\nt.ok(); t.log(1)");
  expect(await actualTrace(compile(source))).toEqual(await expectedTrace(source));
});

test.for([
  "for (const n of [1])\n  /* istanbul ignore else */\n  if (n) t.log(await n)",
  "for await (const [n] of [[1]]) /* v8 ignore else -- @preserve */ if (n) t.log(n)",
  "for (const n of [1]) // as in /* c8 ignore next */\n  if (n) t.log(await n)",
])("a coverage hint stays on its statement: %s", async (body) => {
  const source = sourceOf(body);
  const code = compile(source);
  expect(code).toMatch(/ignore [^*]*\*\/\s*(try\{)?if \(n\)/);
  expect(code.includes("try{if")).toBe(body.includes("//"));
  expect(await actualTrace(code)).toEqual(await expectedTrace(source));
});
