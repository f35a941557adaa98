import { AsyncLocalStorage } from "node:async_hooks";
import { setTimeout as sleep } from "node:timers/promises";
import { bind, createContext, detach, snapshot } from "keepctx";
import { describe, expect, test, vi } from "vitest";
import {
  compile,
  isCollected,
  runProgram,
  runUntransformed,
  transformed,
} from "../support/programs.js";

const conflict = expect.objectContaining({
  code: "KEEPCTX_CONFLICT",
  message: expect.stringContaining("Context conflict"),
});

describe.for([
  ["the slot", {}],
  ["AsyncLocalStorage", { asyncContext: true }],
])("on %s", ([, options]) => {
  const create = () => createContext(options);

  test("there is no value outside a call", () => {
    const { use, tryUse, call } = createContext({ ...options, name: "user" });
    expect(call("A", use)).toBe("A");
    expect(tryUse()).toBeNull();
    expect(use).toThrow(/^Context is not available \("user"\).*call\(\).*keepctx\/plugin/);
    expect(use).toThrow(/await in a helper.*"all".*asyncContext on a server/);
    expect(use).toThrow(expect.objectContaining({ code: "KEEPCTX_UNAVAILABLE" }));
  });

  test.for([0, "", false, null, NaN])("%s is a value", async (value) => {
    const { use, tryUse, call, callAsync, set } = create();
    expect(call(value, () => call(value, use))).toBe(value);
    expect(await callAsync(value, tryUse)).toBe(value);
    expect(() => call(value, () => call("other", use))).toThrow(conflict);
    set(value);
    expect(use()).toBe(value);
    expect(() => set("other")).toThrow(conflict);
  });

  test("errorMessage is the whole text of that error", () => {
    const { use } = createContext({ ...options, errorMessage: "Call it in a job." });
    const error = { code: "KEEPCTX_UNAVAILABLE", message: "Call it in a job." };
    expect(use).toThrow(expect.objectContaining(error));
  });

  test.for(["D", null, 0])(
    "the default %s shows where no value does, and never conflicts",
    (defaultValue) => {
      const { use, tryUse, call, set, unset } = createContext({ ...options, defaultValue });
      expect([use(), tryUse(), call("A", use), call(null, use)]).toEqual([
        defaultValue,
        defaultValue,
        "A",
        null,
      ]);
      set("S");
      expect(use()).toBe("S");
      unset();
      expect(use()).toBe(defaultValue);
    },
  );

  test("a call puts back what was there", () => {
    const { use, tryUse, call, run } = create();
    const fail = () => {
      throw new Error("own");
    };
    call("A", () => {
      call("A", use);
      expect(use()).toBe("A");
      expect(run("B", (x, y) => use() + x + y, 1, 2)).toBe("B12");
      expect(() => run("B", fail)).toThrow("own");
      expect(use()).toBe("A");
    });
    expect(() => call("A", fail)).toThrow("own");
    expect(tryUse()).toBeNull();
  });

  test("contexts are independent, in whatever order they are entered", () => {
    const all = Array.from({ length: 5 }, create);
    const readAll = () => all.map((context) => context.tryUse());
    const enter = ([index, ...rest]) =>
      index === undefined ? readAll() : all[index].run(index + rest.length * 10, enter, rest);
    expect(enter([0, 1, 2, 3])).toEqual([30, 21, 12, 3, null]);
    expect(enter([3, 0, 4, 0, 1])).toEqual([10, 1, null, 43, 24]);
  });

  test("the singleton shows outside calls, and comes back after them", async () => {
    const { use, tryUse, call, callAsync, run, set, unset } = create();
    set("S");
    set("S");
    expect(call("S", use)).toBe("S");
    expect(() => call("A", use)).toThrow(conflict);
    expect(await callAsync("A", () => call("A", use))).toBe("A");
    expect(run("A", use)).toBe("A");
    expect(use()).toBe("S");
    set("T", true);
    expect(use()).toBe("T");
    unset();
    expect(tryUse()).toBeNull();
  });

  test("only a call on the stack conflicts", async () => {
    const { use, call, callAsync, run, set } = create();
    expect(() => call("A", () => call("B", use))).toThrow(conflict);
    expect(() => call("A", () => set("B"))).toThrow(conflict);
    await expect(callAsync("A", () => call("B", use))).rejects.toThrow(conflict);
    expect(await call("A", () => callAsync("B", use))).toBe("B");
    expect(call("A", () => run("B", () => call("B", use)))).toBe("B");
    expect(call("A", () => detach(() => call("B", use)))).toBe("B");

    const later = transformed(`async (call, use) => { await 0; return call("B", use) + use() }`);
    const pending = callAsync("A", () => later(call, use));
    expect(call("C", use)).toBe("C");
    expect(await pending).toBe("BA");
  });

  test("callAsync always gives a promise, and starts a lazy thenable inside", async () => {
    const { use, callAsync } = create();
    const failed = callAsync("A", () => JSON.parse("{"));
    await expect(failed).rejects.toThrow(SyntaxError);
    expect(await callAsync("A", () => ({ then: (resolve) => resolve(use()) }))).toBe("A");

    class Query extends Promise {
      then = (resolve) => resolve(use());
    }
    expect(await callAsync("A", () => new Query(() => {}))).toBe("A");
    expect(callAsync("A", () => 1)).toBeInstanceOf(Promise);
  });

  test("callAsync passes a plain promise on, so nesting it holds no memory and takes no tick", () => {
    const { callAsync } = create();
    const promise = new Promise(() => {});
    expect(callAsync("A", () => callAsync("B", () => promise))).toBe(promise);
  });

  test("a value outlives a collection in mid-task, and not the task", async () => {
    const { use, callAsync } = create();
    const task = transformed(`async (use, sleep) => {
      await sleep(1); gc(); await sleep(1);
      return new WeakRef(use());
    }`);
    expect(await isCollected(await callAsync({}, () => task(use, sleep)))).toBe(true);
  });

  test("a shadowed value is not kept by what captures the inner one", async () => {
    const [{ use, run }, other] = [create(), create()];
    const [outer, bound] = run({}, () => [
      new WeakRef(use()),
      other.run(1, () => run("inner", bind, use)),
    ]);
    expect(await isCollected(outer)).toBe(true);
    expect(bound()).toBe("inner");
  });

  test("bind and snapshot capture every context, and hide the caller's", () => {
    const [a, b, c] = [create(), createContext(), create()];
    function read(...args) {
      return [this, args, a.tryUse(), b.tryUse(), c.tryUse()];
    }
    const [bound, run] = a.call("A", () => b.call("B", () => [bind(read), snapshot()]));
    c.call("C", () => {
      expect(bound.call("this", 1)).toEqual(["this", [1], "A", "B", null]);
      expect(run(read, 2)).toEqual([undefined, [2], "A", "B", null]);
      expect(detach(read, 3)).toEqual([undefined, [3], null, null, null]);
      expect(c.use()).toBe("C");
    });
  });

  test("bind keeps the number of parameters, by which Express finds an error handler", () => {
    expect(bind((error, req, res, next) => [error, req, res, next])).toHaveLength(4);
  });

  test("a detached timer does not keep the value alive", async () => {
    const { use, call } = create();
    const [value, timer] = call({}, () => [
      new WeakRef(use()),
      detach(() => setInterval(bind(Object), 1000)),
    ]);
    expect(await isCollected(value)).toBe(true);
    clearInterval(timer);
  });
});

test("set and unset show inside an enclosing call", () => {
  const { tryUse, call, set, unset } = createContext();
  expect(call("A", () => (unset(), tryUse()))).toBeNull();
  expect(call("A", () => (set("B", true), tryUse()))).toBe("B");
  expect(tryUse()).toBe("B");
});

test("set and unset last for the rest of a call, across awaits, and change no other task", async () => {
  const { tryUse, callAsync, set, unset } = createContext();
  const task = transformed(`async (read, ...changes) => {
    const seen = [];
    for (const change of changes) { await 0; change(); seen.push(read()); await 0; seen.push(read()) }
    return seen;
  }`);
  const seen = await Promise.all([
    callAsync("A", () => task(tryUse, () => set("B", true), unset)),
    callAsync("C", () => task(tryUse, Object, Object)),
  ]);
  expect(seen).toEqual([
    ["B", "B", null, null],
    ["C", "C", "C", "C"],
  ]);
});

test("a generator keeps its context for a caller that has none, unless that is on purpose", async () => {
  const { tryUse, call } = createContext();
  const steps = transformed(`async function* (read) { for (;;) yield read() }`)(tryUse);
  const next = () => steps.next();
  const seen = [await call("A", next), await next(), await call("B", next), await detach(next)];
  expect(seen.map((step) => step.value)).toEqual(["A", "A", "B", null]);
});

describe("asyncContext", () => {
  test("needs no transform", async () => {
    const { use, callAsync } = createContext({ asyncContext: true });
    const task = (value, delay) => callAsync(value, () => sleep(delay).then(use));
    expect(await Promise.all([task("A", 3), task("B", 1)])).toEqual(["A", "B"]);
  });

  test("makes one instance of the class that is passed, else of the global one", () => {
    const made = [];
    const counting = (name) =>
      class extends AsyncLocalStorage {
        order = made.push(name);
      };
    const Passed = counting("passed");
    vi.stubGlobal("AsyncLocalStorage", counting("global"));
    for (const Class of [Passed, undefined, Passed, undefined]) {
      const { use, call } = createContext({ asyncContext: true, AsyncLocalStorage: Class });
      expect(call("A", use)).toBe("A");
    }
    vi.unstubAllGlobals();
    expect(made).toEqual(["passed", "global"]);
  });

  test("a snapshot hides a carrier that was made after it", () => {
    const run = snapshot();
    const AsyncLocalStorageClass = class extends AsyncLocalStorage {};
    const late = createContext({ asyncContext: true, AsyncLocalStorage: AsyncLocalStorageClass });
    expect(late.call("A", () => run(late.tryUse))).toBeNull();
  });

  describe("where there is no class", () => {
    const program = (first = "") => `
      import { createContext } from "keepctx";
      delete process.getBuiltinModule;
      ${first};
      const { tryUse, call, callAsync } = createContext({ asyncContext: true });
      call("A", tryUse), tryUse();
      await new Promise((resolve) => setTimeout(resolve, 5));
      for (const name of "AB") console.log(await callAsync(name, async () => (await 0, tryUse())), tryUse());`;

    test("relies on the transform, in silence", () => {
      expect(runProgram(program())).toEqual({ stdout: "A null\nB null", stderr: "" });
    });

    test("warns once when a value is lost with no transform", () => {
      const { stdout, stderr } = runUntransformed(program());
      expect(stdout).toBe("null null\nnull null");
      expect(stderr).toMatch(/^\[keepctx\] AsyncLocalStorage is not available.*plugin\.$/);
    });

    describe("in a library that was built with the plugin", () => {
      const library = compile(`
        import { createContext } from "keepctx";
        globalThis.noAsyncLocalStorage = true;
        const ctx = createContext({ asyncContext: true, defaultValue: "none", errorMessage: "Add jobs/vite." });
        const runJob = (id, handler) => ctx.callAsync(id, async () => await handler());`);
      const app = `console.log(await runJob("A", async () => (await 0, ctx.use())), ctx.use())`;

      test("tells a user who forgets the plugin, in the library's words", () => {
        const { stdout, stderr } = runUntransformed(library + app);
        expect(stdout).toBe("none none");
        expect(stderr).toMatch(/^.*KEEPCTX_UNAVAILABLE: Add jobs\/vite\.$/);
      });

      test("is silent for one who has it", () => {
        const built = library + compile(app, { asyncFunctions: "all" });
        expect(runUntransformed(built)).toEqual({ stdout: "A none", stderr: "" });
      });
    });

    test("is silent beside the polyfill", () => {
      expect(runUntransformed(program(`await import("keepctx/polyfill")`)).stderr).toBe("");
    });
  });
});
