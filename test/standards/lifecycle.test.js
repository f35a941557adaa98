import * as nodeHooks from "node:async_hooks";
import { createRequire } from "node:module";
import fc from "fast-check";
import { createContext, executeAsync } from "keepctx";
import * as hooks from "keepctx/async-hooks";
import { describe, expect, onTestFinished, test } from "vitest";
import { cases, usingCases } from "../conformance/cases.js";
import { load } from "../conformance/load.js";
import { actualTrace, compile, hasUsing, sourceOf } from "../conformance/oracle.js";
import { programs } from "../conformance/programs.js";
import { trace } from "../conformance/trace.js";
import { runUntransformed, transformed } from "../support/programs.js";
import { record, storeOnEvents } from "./fixtures/hook-store.js";
import { defineSuite } from "./fixtures/lifecycle-suite.js";
import { inNewRealm } from "./realm.js";

const ours = await inNewRealm(`
  import "keepctx/polyfill";
  export * as hooks from "keepctx/async-hooks";
  export * from "./fixtures/lifecycle-suite.js";`);

describe("Node's hooks", () => defineSuite(nodeHooks, { test, expect }));
describe("keepctx's hooks", () => ours.defineSuite(ours.hooks, { test, expect }));

const sleep = () => new Promise((resolve) => setTimeout(resolve));

function enabled(tool) {
  tool.hook.enable();
  onTestFinished(() => void tool.hook.disable());
  return tool;
}

// This realm has no polyfill, so the trace's own awaits and callbacks are bystanders.
describe("enabling a hook changes no result, tick or context, and leaves no run open", () => {
  const noContext = { run: (value, callback) => callback(), read: createContext().tryUse };
  const traces = async (code) => [await actualTrace(code), await trace(load(code), noContext)];

  async function compare(body) {
    const code = compile(sourceOf(body));
    const expected = await traces(code);
    const { hook, faults, open } = record(hooks);
    hook.enable();
    expect(await traces(code).finally(hook.disable), body).toEqual(expected);
    expect([faults, open, hooks.executionAsyncId()], body).toEqual([[], [], 0]);
  }

  test("in the written programs", { timeout: 60_000 }, async () => {
    for (const body of Object.values({ ...cases, ...(hasUsing && usingCases) }))
      await compare(body);
  });

  test("in random programs", { timeout: 60_000 }, () =>
    fc.assert(fc.asyncProperty(programs({ using: hasUsing }), compare), { seed: 1, numRuns: 100 }),
  );

  test("for a generator that a function with no context resumes", async () => {
    const context = createContext();
    const pullTwice = transformed(`async ({ run, tryUse }) => {
      const generator = (async function* () { for (;;) yield tryUse(); })();
      await run("first", () => generator.next());
      await null;
      return (await generator.next()).value;
    }`);
    expect(await pullTwice(context)).toBe("first");
    enabled(record(hooks));
    expect(await pullTwice(context)).toBe("first");
  });
});

test("a run outlasts the contexts that are entered and left inside it", async () => {
  const { run, read } = enabled(storeOnEvents(hooks));
  const task = transformed(`async (context, storage, read) => {
    await null;
    context.call(1, () => {});
    storage.run(1, () => {});
    storage.enterWith(2);
    require("keepctx").detach(() => {});
    return read();
  }`);
  const result = run("A", () => task(createContext(), new hooks.AsyncLocalStorage(), read));
  expect(await Promise.all([Promise.resolve().then(read), result])).toEqual([null, "A"]);
});

test("a run outlasts a callback that re-enters the frame from before it", async () => {
  const { run, read } = enabled(storeOnEvents(hooks));
  const context = createContext();
  let settle;
  // The helper gives `then` a callback that enters the waiting function's frame, which is none.
  const wait = transformed(`async (thenable) => { await thenable; }`);
  const waiting = wait({ then: (resolve) => (settle = resolve) });
  const task = transformed(`async (job, read) => { await null; job(); return read(); }`);
  // That callback reads `then`, so this call begins and ends in that frame too.
  const result = {
    get then() {
      return context.call(1, () => undefined);
    },
  };
  expect(await run("A", () => task(() => settle(result), read))).toBe("A");
  await waiting;
});

test("a hand-written restore, which has no end, starts no run", async () => {
  const { eventsOf, made } = enabled(record(hooks));
  const [promise, restore] = executeAsync(() => 1);
  await promise;
  restore();
  expect(hooks.executionAsyncId()).toBe(0);
  await sleep();
  expect([...made.keys()].flatMap(eventsOf)).toEqual([]);
});

test("every copy of the runtime has the same hooks and ids", async () => {
  const require = createRequire(import.meta.url);
  const otherHooks = require("keepctx/async-hooks");
  expect(otherHooks.createHook).not.toBe(hooks.createHook);
  const logs = [enabled(record(hooks)), enabled(record(otherHooks))];
  const task = load(compile(sourceOf("await null; return t();")), require("keepctx"));
  const id = await task(hooks.executionAsyncId);
  await sleep();
  for (const log of logs) expect(log.eventsOf(id)).toEqual(["before", "after", "destroy"]);
});

test("the last hook to go leaves nothing behind, even from inside a run", async () => {
  const slot = globalThis[Symbol.for("keepctx.v1")];
  const state = () => ({
    fields: ["frame", "key"].map((name) => Object.getOwnPropertyDescriptor(slot, name)),
    track: slot.track,
    handlers: globalThis.__unctx_async_handlers__.size,
    id: hooks.executionAsyncId(),
  });
  await sleep();
  const before = state();
  const task = transformed(`async (hook) => { await null; hook.disable(); await null; }`);
  const hook = hooks.createHook({}).enable();
  expect(state()).not.toEqual(before);
  await task(hook);
  await sleep();
  expect(state()).toEqual(before);
});

test("what a hook throws is reported, and stops neither the program nor another hook", () => {
  const { stdout } = runUntransformed(`
    import "keepctx/polyfill";
    import { AsyncResource, createHook } from "keepctx/async-hooks";
    process.on("unhandledRejection", (error) => console.log("reported", error.message));
    const all = [{ before() { throw new Error("broken"); } }, { before: () => heard++ }];
    let heard = 0;
    const hooks = all.map((callbacks) => createHook(callbacks).enable());
    const result = new AsyncResource("Job").runInAsyncScope(() => "result");
    for (const hook of hooks) hook.disable();
    console.log(result, heard);`);
  expect(stdout).toBe("result 1\nreported broken");
});

test("a resource that nobody ends is destroyed when it is collected, and once", () => {
  const { stdout } = runUntransformed(
    `import "keepctx/polyfill";
    import { setTimeout as sleep } from "node:timers/promises";
    import { AsyncResource, createHook } from "keepctx/async-hooks";
    const types = new Map();
    const destroyed = [];
    let isListening = true;
    createHook({
      init: (id, type) => isListening && types.set(id, type),
      destroy: (id) => types.has(id) && destroyed.push(types.get(id)),
    }).enable();
    (() => {
      new AsyncResource("Dropped");
      new AsyncResource("Ended").emitDestroy().emitDestroy();
      new AsyncResource("Manual", { requireManualDestroy: true });
      clearImmediate(setImmediate(() => {}));
      new Promise(() => {}).then(() => {});
    })();
    isListening = false;
    for (let round = 0; round < 10; round++) {
      gc();
      await sleep(1);
    }
    console.log(destroyed.sort().join());`,
    ["--expose-gc"],
  );
  expect(stdout).toBe("Dropped,Ended,Immediate,PROMISE");
});
