import ts from "typescript";
import { expect, test } from "vitest";

test.for([
  ["usage.mts", "ES2022"],
  ["using.mts", "ESNext"],
])("%s type-checks for %s, without Node's types", ([file, target]) => {
  const program = ts.createProgram([`${import.meta.dirname}/fixtures/${file}`], {
    target: ts.ScriptTarget[target],
    module: ts.ModuleKind.NodeNext,
    strict: true,
    types: [],
    skipDefaultLibCheck: true,
  });
  expect(ts.getPreEmitDiagnostics(program).map(({ messageText }) => messageText)).toEqual([]);
});
