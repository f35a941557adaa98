import { describe, expect, test } from "vitest";
import { compile, runUntransformed } from "../support/programs.js";

const ALL = { asyncFunctions: "all" };
const runAll = (source) => runUntransformed(compile(source, ALL)).stdout;

test.for(["", "/async-context", "/async-hooks", "/request", "/opentelemetry"])(
  "keepctx%s puts the helper on globalThis, where a loop over it finds nothing new",
  (entry) => {
    const code = `
      const before = Object.keys(globalThis);
      await import("keepctx${entry}");
      const added = Object.keys(globalThis).filter((key) => !before.includes(key) && !/unctx/.test(key));
      console.log(typeof globalThis.keepctx_v1, added.length);`;
    expect(runUntransformed(code).stdout).toBe("function 0");
  },
);

test("a function runs as it was written where no runtime is loaded", () => {
  expect(
    runAll(`console.log(await (async () => { for await (const n of [21]) return n * 2 })())`),
  ).toBe("42");
});

test("a function that starts before the first store keeps what it enters", () => {
  const source = `
    import { createContext } from "keepctx";
    import { AsyncLocalStorage } from "keepctx/async-hooks";
    createContext({ asyncContext: true });
    console.log(await (async () => {
      const storage = new AsyncLocalStorage();
      storage.enterWith("A");
      await 0;
      return storage.getStore();
    })());`;
  expect(runAll(source)).toBe("A");
});

test("beside asyncContext, a plain context is still kept, also by an early generator", () => {
  const source = `
    import { createContext } from "keepctx";
    const native = createContext({ asyncContext: true });
    const plain = createContext();
    const read = async () => { await 0; return \`\${native.tryUse()} \${plain.tryUse()}\` };
    const steps = (async function* () { for (;;) { await 0; yield plain.tryUse() } })();
    await steps.next();
    console.log(await native.run("N", read), await native.run("N", () => plain.run("P", read)));
    console.log((await plain.run("G", () => steps.next())).value);`;
  expect(runAll(source)).toBe("N null N P\nG");
});

describe("beside a real unctx", () => {
  const program = (wrap) => `
    import { withAsyncContext } from "keepctx";
    import { createContext } from "unctx2";
    const { callAsync, tryUse } = createContext();
    const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
    const task = ${wrap}(async () => { await pause(1); return tryUse() });
    const outsider = pause(20).then(tryUse);
    console.log(await callAsync("A", task), await outsider);`;

  test('a function that only "all" selected changes nothing', () => {
    expect(runAll(program(""))).toBe(runUntransformed(program("")).stdout);
  });

  test("a wrapped function keeps its context", () => {
    expect(runAll(program("withAsyncContext"))).toMatch(/^A /);
  });
});
