import { readdirSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";

test("the built types accept what they should, and refuse the rest", () => {
  const files = readdirSync(import.meta.dirname).filter((file) => file.endsWith(".ts"));
  const program = ts.createProgram(
    files.map((file) => join(import.meta.dirname, file)),
    { strict: true, skipLibCheck: true, module: ts.ModuleKind.NodeNext, types: ["node"] },
  );
  const problems = ts.getPreEmitDiagnostics(program);
  expect(ts.formatDiagnostics(problems, ts.createCompilerHost({}))).toBe("");
});
