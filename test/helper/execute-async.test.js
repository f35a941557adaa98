import { build } from "esbuild";
import { createContext, executeAsync } from "keepctx";
import { expect, test } from "vitest";
import { trace } from "../conformance/trace.js";
import {
  compile,
  isCollected,
  runProgram,
  runUntransformed,
  transformed,
} from "../support/programs.js";

const { run, tryUse } = createContext();

/** Each line of the trace that saw a context, or belongs to a task. */
async function seen(task) {
  const lines = await trace(task, { run, read: tryUse });
  return lines.filter((line) => /^[AB]/.test(line) || !line.endsWith(" in null"));
}

const inBoth = (...labels) => labels.flatMap((label) => [`A: ${label} in A`, `B: ${label} in B`]);

test("restores after each await, and leaks to nobody", async () => {
  const task = async (t) => {
    for (const callback of [() => t.ok(1), () => 2, () => t.lazy(3)]) {
      const [promise, restore] = executeAsync(callback);
      const value = await promise;
      restore();
      t.log(value);
    }
  };
  expect(await seen(task)).toEqual(inBoth(1, 2, "then", 3));
});

test("restores by itself for a rejection", async () => {
  const task = async (t) => {
    try {
      await executeAsync(t.fail)[0];
    } catch (error) {
      t.log(error);
    }
  };
  expect(await seen(task)).toEqual(inBoth("expected"));
});

test("a restore that comes late works, and is gone by the next microtask it can reach", async () => {
  const [promise, restore] = run("A", () => executeAsync(() => 1));
  await Promise.all([promise, promise]);
  restore();
  expect(tryUse()).toBe("A");
  await Promise.resolve();
  expect(tryUse()).toBeNull();
});

test("a rejection that nobody awaits is reported, and leaves nothing behind", () => {
  const { stdout } = runProgram(`
    import { createContext, executeAsync } from "keepctx";
    const { call, tryUse } = createContext();
    process.on("unhandledRejection", (error) => console.log(error, tryUse()));
    call("A", () => executeAsync(() => Promise.reject("own")));
  `);
  expect(stdout).toBe("own null");
});

test.for([false, true])(
  "a bundled runtime survives the transform (minified: %s)",
  async (minify) => {
    const contents = `
    import { createContext, executeAsync } from "keepctx";
    const { call, tryUse } = createContext();
    await call("A", () => executeAsync(() => 0)[1])();
    await call("B", async () => { try { const [a = await Promise.reject()] = { [Symbol.iterator]: () => ({ next: () => ({}), return: () => console.log(tryUse()) }) } } catch {} });
    setTimeout(() => console.log(tryUse()));`;
    const stdin = { contents, resolveDir: import.meta.dirname };
    const { outputFiles } = await build({
      stdin,
      bundle: true,
      format: "esm",
      minify,
      write: false,
    });
    expect(runUntransformed(compile(outputFiles[0].text, { asyncFunctions: "all" })).stdout).toBe(
      "B\nnull",
    );
  },
);

test("a function that resumes just after a late restore neither sees its value nor keeps it", async () => {
  let finish;
  const finished = new Promise((resolve) => (finish = resolve));
  const bystander = transformed(`async (read, finished) => {
    await 0;
    const value = read();
    await finished;
    return value;
  }`)(tryUse, finished);
  function restoreLate() {
    const value = {};
    const [, restore] = run(value, executeAsync, () => {});
    restore();
    return new WeakRef(value);
  }

  expect(await isCollected(restoreLate())).toBe(true);
  finish();
  expect(await bystander).toBeNull();
});
