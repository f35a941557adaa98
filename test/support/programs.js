import { spawnSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import * as keepctx from "keepctx";
import { createTransformer } from "keepctx/transform";

export const compile = (source, options, filename) =>
  createTransformer(options).transform(source, { filename })?.code ?? source;

/** The value of an expression, with every async function in it transformed. */
export function transformed(expression) {
  const code = compile(`return ${expression}`, { asyncFunctions: "all" }, "expression.cjs");
  return new Function("require", code)(() => keepctx);
}

/** Runs a module in a process of its own, and throws if that fails. */
export function runUntransformed(input, flags = []) {
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [...flags, "--input-type=module"],
    { input, encoding: "utf8", cwd: import.meta.dirname, env: { NO_COLOR: "1" } },
  );
  if (status !== 0) throw new Error(stderr);
  return { stdout: stdout.trim(), stderr: stderr.trim() };
}

export const runProgram = (source) => runUntransformed(compile(source));

export async function isCollected(reference) {
  for (let attempt = 0; attempt < 10 && reference.deref(); attempt++) {
    await sleep(1);
    globalThis.gc();
  }
  return !reference.deref();
}
