import { createTransformer } from "keepctx/transform";
import { expect, test } from "vitest";
import { f, rewritten } from "./support.js";

const all = createTransformer({ asyncFunctions: "all" }).transform;

test("a comment exempts what follows it", () => {
  const code = `// keepctx-ignore: it is sent to a worker
      export async function a() { await 0; return ${f(0)} }
      send(/*! keepctx-ignore */ ${f(0)}, ${f(1)});
      class A { /** keepctx-ignore */ async m() { await 0 } async n() { "// keepctx-ignore"; await 2 } }`;
  expect(rewritten(code, all)).toEqual([1, 2]);
  expect(all(all(code).code)).toBeUndefined();
});

test("a comment exempts a file", () => {
  expect(all(`a(${f(0)}) // keepctx-ignore-file`)).toBeUndefined();
  expect(rewritten(`a(${f(1)}, "// keepctx-ignore-file")`, all)).toEqual([1]);
});
