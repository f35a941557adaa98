import { execFileSync } from "node:child_process";
import { promisify } from "node:util";
import { expect, test, vi } from "vitest";
import { bundle, inNewRealm } from "../realm.js";

const EXPORTS = `
  import { createContext } from "keepctx";
  export { executeAsync } from "keepctx";
  export { tickOrder } from "./fixtures/tick-order.js";
  export const ctx = createContext(), global = globalThis;`;
const load = (globals) => inNewRealm(`import "keepctx/polyfill"; ${EXPORTS}`, globals);
const { ctx, global, tickOrder, executeAsync } = await load();

/** Gives what `script` prints in a real Node process. */
const runNode = (script) =>
  execFileSync(process.execPath, ["--input-type=module", "--eval", script], {
    cwd: import.meta.dirname,
    encoding: "utf8",
  }).trim();

test("promises settle in the same ticks, in a context or not", async () => {
  const expected = await (await inNewRealm(EXPORTS)).tickOrder();
  expect(await tickOrder()).toBe(expected);
  expect(await ctx.call(1, tickOrder)).toBe(expected);
});

test("Promise.resolve gives back a promise of its own class", () => {
  class Lazy extends global.Promise {
    then(...callbacks) {
      return super.then(...callbacks);
    }
  }
  for (const Class of [global.Promise, Lazy]) {
    const promise = new Class(() => {});
    expect(ctx.call(1, () => Class.resolve(promise) === promise)).toBe(true);
  }
});

test.runIf(Promise.try)("a thenable returned to Promise.try starts in context", async () => {
  const query = (extra) => ({ then: (resolve) => resolve([ctx.tryUse(), extra]) });
  expect(await ctx.call(1, () => global.Promise.try(query, 2))).toEqual([1, 2]);
});

test("a promise that resolves to itself is still refused", async () => {
  const cycle = ctx.call(1, () => global.Promise.resolve().then(() => cycle));
  await expect(cycle).rejects.toThrow(/cycle/);
});

test("executeAsync still restores, and leaves nothing behind", async () => {
  const seen = await ctx.call(1, async () => {
    const [promise, restore] = executeAsync(() => null);
    // Awaiting a promise of another realm would call its patched `then`.
    return global.eval("async (p, restore, use) => (await p, restore(), use())")(
      promise,
      restore,
      ctx.use,
    );
  });
  expect([seen, ctx.tryUse()]).toEqual([1, null]);
});

test("enterWith still ends where a bundler has lowered keepctx's own awaits", async () => {
  const program = `
    import "keepctx/polyfill";
    import { AsyncLocalStorage } from "keepctx/async-hooks";
    const storage = new AsyncLocalStorage();
    storage.enterWith("stale");
    process.on("exit", () => console.log(storage.getStore()));`;
  expect(runNode(await bundle(program, { supported: { "async-await": false } }))).toBe("undefined");
});

test("timers keep their handle, `this`, arguments and cancellation", async () => {
  const cancelled = vi.fn();
  clearTimeout(global.setTimeout(cancelled));
  const calls = [];
  let handle;
  await new Promise((resolve) => {
    function onTick(...args) {
      if (calls.push([this === handle, ctx.use(), ...args]) < 2) return;
      clearInterval(handle);
      resolve();
    }
    handle = ctx.call(1, () => global.setInterval(onTick, 1, "a", "b"));
  });
  expect(calls).toEqual(Array(2).fill([true, 1, "a", "b"]));
  expect(cancelled).not.toHaveBeenCalled();
  expect(() => global.setTimeout("code")).toThrow(/must be of type function/);
});

test("a callback needs no `apply` of its own, with or without a hook", () => {
  const script = `
    import "keepctx/polyfill";
    import { bind, createContext } from "keepctx";
    import { createHook } from "keepctx/async-hooks";
    const ctx = createContext(), seen = [];
    const bare = Object.setPrototypeOf(() => seen.push(ctx.use()), null);
    ctx.call("bind", () => bind(bare))();
    ctx.call("timer", () => setTimeout(bare));
    createHook({ init() {} }).enable();
    ctx.call("hook", () => setTimeout(bare));
    process.on("exit", () => console.log(...seen));`;
  expect(runNode(script)).toBe("bind timer hook");
});

test("patched functions look like the host's", async () => {
  const output = runNode(`
    import { appearances } from "../fixtures/appearance.js";
    const before = appearances();
    await import("keepctx/polyfill");
    console.log(JSON.stringify([before, appearances()]));`);
  const [before, after] = JSON.parse(output);
  expect(before.length).toBeGreaterThan(8);
  expect(after).toEqual(before);
  expect(await promisify(global.setTimeout)(1, "value")).toBe("value");
  expect("requestAnimationFrame" in global).toBe(false);
});

test("a toString from elsewhere also finds the mark of native code", () => {
  const { Promise, queueMicrotask } = global;
  for (const patched of [Promise.prototype.then, Promise.resolve, queueMicrotask]) {
    expect(Function.prototype.toString.call(patched)).toContain("[native code]");
  }
});

test("other functions keep their text", () => {
  expect(global.eval("String((a) => a + 1)")).toBe("(a) => a + 1");
});

test("a function that was there before gets the same `this` and count of arguments", async () => {
  const spy = vi.fn();
  const { setTimeout } = (await load({ setTimeout: spy })).global;
  setTimeout();
  setTimeout.call("self", "code", undefined);
  expect(spy.mock.calls).toEqual([[], ["code", undefined]]);
  expect(spy.mock.contexts).toEqual([undefined, "self"]);
});

test("a class that borrows Promise.resolve is given the thenable itself", () => {
  const [thenable, resolve] = [{ then() {} }, vi.fn()];
  function Borrower(executor) {
    executor(resolve, () => {});
  }
  global.Promise.resolve.call(Borrower, thenable);
  expect(resolve.mock.calls[0][0]).toBe(thenable);
});

test("`then` looks native and carries context where toString is read-only", () => {
  const output = runNode(`
    Object.freeze(Function.prototype);
    await import("keepctx/polyfill");
    const ctx = (await import("keepctx")).createContext();
    console.log(String(Promise.prototype.then), await ctx.call(1, () => Promise.resolve().then(ctx.use)));`);
  expect(output).toBe("function () { [native code] } 1");
});

test("the `then` of version 0.1.0 is kept, and made to look native", () => {
  const output = runNode(`
    await import("keepctx");
    const slot = globalThis[Symbol.for("keepctx.v1")];
    const older = function then(...callbacks) { return slot.nativeThen.apply(this, callbacks); };
    Promise.prototype.then = older;
    slot.patched = true;
    await import("keepctx/polyfill");
    console.log(Promise.prototype.then === older, String(older));`);
  expect(output).toBe("true function then() { [native code] }");
});

test("only the polyfill patches, and only once across builds", () => {
  const output = runNode(`
    import { createRequire } from "node:module";
    const list = () => [Promise, Promise.prototype.then, setTimeout, Function.prototype.toString, EventTarget.prototype.addEventListener];
    const changes = async (load) => {
      const before = list();
      await load();
      return list().filter((member, index) => member !== before[index]).length;
    };
    const others = ["", "/async-hooks", "/async-context", "/emitter", "/opentelemetry"];
    console.log(
      await changes(() => Promise.all(others.map((entry) => import("keepctx" + entry)))),
      await changes(() => createRequire(process.cwd() + "/")("keepctx/polyfill")),
      await changes(() => import("keepctx/polyfill")),
    );`);
  expect(output).toBe("0 3 0");
});

test("a frozen host is reported", async () => {
  const loading = load({ process: Object.freeze({ nextTick() {} }) });
  await expect(loading).rejects.toMatchObject({ code: "KEEPCTX_FROZEN_HOST" });
});
