import { bind, createContext, createNamespace } from "keepctx";
import { describe, expect, test } from "vitest";
import { isCollected, runUntransformed, transformed } from "../support/programs.js";

describe.for([false, true])("with asyncContext: %s, a weak context", (asyncContext) => {
  const weak = createContext({ weak: true, asyncContext });

  /** Enters an object that nothing else holds. `read` stands for a timer that outlives the call. */
  function enter(method, callback = () => {}, context = weak) {
    const held = {};
    const value = { name: "request" };
    held.reference = new WeakRef(value);
    held.result = context[method](value, () => ((held.read = bind(context.tryUse)), callback()));
    return held;
  }

  test.for(["call", "run", "callAsync"])("lets go when %s is over", async (method) => {
    const { reference, read } = enter(method);
    expect(read()).toBe(reference.deref());
    expect(await isCollected(reference)).toBe(true);
    expect(read()).toBeNull();
  });

  test.for(["call", "run", "callAsync"])(
    "holds on until the promise of %s settles",
    async (method) => {
      let open;
      const gate = new Promise((resolve) => (open = resolve));
      const task = transformed(`async (gate, use) => { await gate; return use().name }`);
      const { reference, result } = enter(method, () => task(gate, weak.use));
      expect(await isCollected(reference)).toBe(false);
      open();
      expect(await result).toBe("request");
      expect(await isCollected(reference)).toBe(true);
    },
  );

  test("lets go after a throw and after a rejection", async () => {
    const { reference, result } = enter("callAsync", () => Promise.reject("no"));
    await expect(result).rejects.toBe("no");
    expect(await isCollected(reference)).toBe(true);

    const thrown = enter("callAsync", () => {
      throw "no";
    });
    await expect(thrown.result).rejects.toBe("no");
    expect(await isCollected(thrown.reference)).toBe(true);
    expect(thrown.read()).toBeNull();
  });

  test("gives back any value as it is", () => {
    for (const value of [0, "", null, Symbol(), () => {}, new WeakRef(weak)]) {
      expect(weak.call(value, () => weak.call(value, weak.use))).toBe(value);
    }
    expect(() => weak.call({}, () => weak.call({}, weak.use))).toThrow("Context conflict");
  });

  test("starts no lazy thenable", () => {
    const query = { then: expect.unreachable, finally: expect.unreachable };
    expect(weak.call({}, () => query)).toBe(query);
  });

  test("is not the default", async () => {
    const { reference, read } = enter("call", undefined, createContext({ asyncContext }));
    expect(await isCollected(reference)).toBe(false);
    expect(read()).toEqual({ name: "request" });
  });

  test("comes of any get of its key", async () => {
    for (const order of [
      [{ weak: true }, { asyncContext }],
      [{ asyncContext }, { weak: true }],
    ]) {
      const { get } = createNamespace();
      for (const options of order) get("app", options);
      const { reference, read } = enter("call", undefined, get("app"));
      expect(await isCollected(reference)).toBe(true);
      expect(read()).toBeNull();
    }
  });
});

test("only a rejection that nobody handles is reported, and once", () => {
  const { stdout } = runUntransformed(`
    import { createContext } from "keepctx";
    process.on("unhandledRejection", (error) => console.log(error));
    const { call } = createContext({ weak: true });
    call({}, () => Promise.reject("handled")).catch(() => {});
    call({}, () => Promise.reject("unhandled"));`);
  expect(stdout).toBe("unhandled");
});
