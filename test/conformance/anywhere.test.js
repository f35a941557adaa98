// A rewritten function may be serialised, hoisted above the imports, or given a mock for a helper.
import { once } from "node:events";
import { runInNewContext, runInThisContext } from "node:vm";
import { Worker } from "node:worker_threads";
import { transformSync } from "esbuild";
import * as keepctx from "keepctx";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { launchBrowser, noBrowser } from "../support/browser.js";
import { compile as compileWith, runUntransformed, transformed } from "../support/programs.js";
import { cases, usingCases } from "./cases.js";
import { load } from "./load.js";
import { actualTrace, compile, expectedTrace, hasUsing, sourceOf } from "./oracle.js";
import { trace } from "./trace.js";

const bodies = Object.entries({ ...cases, ...(hasUsing && usingCases) });
const NO_CONTEXT = { run: (_, callback) => callback(), read: () => null };

test.for(
  Object.entries({
    "is serialised": (code) => runInThisContext(`(${load(code)})`),
    "has a mock with no helper": (code) => load(code, {}),
    "has a mock that gives nothing": (code) => load(code, { executeAsync: vi.fn() }),
    "has a mock that gives a pair": (code) => load(code, { executeAsync: () => [] }),
  }),
)("every case runs as it was written when it %s", async ([, loadWithoutHelper]) => {
  for (const [name, body] of bodies) {
    const source = sourceOf(body);
    const actual = await trace(loadWithoutHelper(compile(source)), NO_CONTEXT);
    expect(actual, name).toEqual(await trace(load(source), NO_CONTEXT));
  }
});

test('under "all", every case runs as it was written where there is no helper', async () => {
  for (const [name, body] of bodies) {
    const source = sourceOf(body, "");
    const task = runInThisContext(`(globalThis) => ${load(compile(source, "all"))}`)({ Proxy });
    expect(await trace(task, NO_CONTEXT), name).toEqual(await trace(load(source), NO_CONTEXT));
  }
});

test.runIf(hasUsing)("await using works where globalThis is a variable", async () => {
  const source = `const globalThis = {}; ${sourceOf(usingCases["await using"], "")}`;
  expect(await actualTrace(compile(source, "all"))).toEqual(await expectedTrace(source));
});

const DOUBLE = `async (n, Proxy, Object, globalThis) => { for await (const m of [await n]) return [m * 2].pop() }`;

test("a function runs in a worker", async () => {
  const script = `(${transformed(DOUBLE)})(21).then((n) => require("worker_threads").parentPort.postMessage(n))`;
  expect(await once(new Worker(script, { eval: true }), "message")).toEqual([42]);
});

test.skipIf(noBrowser)("a function runs in page.evaluate", async () => {
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  expect(await (await browser.newPage()).evaluate(transformed(DOUBLE), 21)).toBe(42);
});

test.for([{ keepNames: true }, { minify: true }])(
  "a function runs elsewhere after esbuild's %j, and is not rewritten again",
  async (options) => {
    for (const source of [DOUBLE, "async (n) => [n * 2].pop()"]) {
      const { code } = transformSync(
        compile(`module.exports = withAsyncContext(${source})`),
        options,
      );
      expect(await runInNewContext(`(${load(code)})(21)`)).toBe(42);
      expect(compile(code, "all")).toBe(code);
    }
  },
);

describe("a helper that the user chose", () => {
  const run = (options) =>
    runUntransformed(
      compileWith(
        `import { createContext } from "keepctx";
        const { callAsync, tryUse } = createContext();
        for (const name of "AB") console.log(await callAsync(name, async () => (await 0, tryUse())));`,
        options,
      ),
    );

  test("is silent when it is right", () => {
    const helperModule = import.meta.resolve("../../dist/index.js");
    expect(run({ helperModule })).toEqual({ stdout: "A\nB", stderr: "" });
  });

  test.for([{ helperModule: "unctx2" }, { helperName: "createNamespace" }])(
    "warns once when it is %j",
    (options) => {
      const { stdout, stderr } = run(options);
      expect(stdout).toBe("null\nnull");
      expect(stderr).toMatch(/^\[keepctx\] helperModule and helperName .*$/);
    },
  );

  test("warns when require finds no such export", async () => {
    const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
    onTestFinished(() => warn.mockRestore());
    const code = compileWith(sourceOf("return await 1"), { helperName: "missing" }, "a.cjs");
    expect(await load(code, keepctx)()).toBe(1);
    expect(warn).toHaveBeenCalledOnce();
  });
});
