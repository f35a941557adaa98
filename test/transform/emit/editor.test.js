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
