import { setTimeout as sleep } from "node:timers/promises";
import { inspect } from "node:util";
import fc from "fast-check";
import { createRequestContext } from "keepctx/request";
import { describe, expect, test, vi } from "vitest";
import { runUntransformed } from "../support/programs.js";

const context = createRequestContext({ name: "test" });
// Taken apart, since every member must work detached.
const { use, tryUse, get, require, has, set, assign, toObject, run, onChange, onEnd } = context;
const remove = context.delete;
const coded = (code) => expect.objectContaining({ code });

describe("outside a scope", () => {
  test("reading finds nothing", () => {
    expect([get("a"), has("a"), tryUse(), toObject()]).toEqual([undefined, false, null, {}]);
  });

  test.each([
    () => set("a", 1),
    () => assign({}),
    () => remove("a"),
    () => use(),
    () => require("a"),
    () => onEnd(() => {}),
  ])("%s says how to open one", (act) => {
    expect(act).toThrow(coded("KEEPCTX_NO_SCOPE"));
    expect(act).toThrow(/"test".*requestScope\(context\).*context\.run/);
  });
});

test.each([
  () => run(null, () => {}),
  () => run(() => {}),
  () => run(new Map(), () => {}),
  () => run(Promise.resolve(), () => {}),
  () => run({}),
  () => run({}, () => assign("ab")),
  () => run({}, () => onEnd()),
  () => run({}, () => set({ user: 1 })),
  () => onChange("key"),
  () => createRequestContext("name"),
  () => createRequestContext({ key: 1 }),
  () => createRequestContext({ onError: true }),
  () => createRequestContext({ weak: "yes" }),
  () => run({}, () => {}, false),
])("%s is refused", (act) => expect(act).toThrow(coded("KEEPCTX_BAD_ARGUMENT")));

test("null is a value to every member, and hides the parent's", () => {
  const changes = [];
  const stop = onChange((change) => changes.push(change));
  run({ user: "ada" }, () =>
    run({}, () => {
      set("user", null);
      assign({ team: null });
      const reads = [get("user"), require("user"), use().user, tryUse().team, toObject().user];
      expect(reads).toEqual(Array(5).fill(null));
      expect([has("user"), "team" in use(), remove("user")]).toEqual([true, true, true]);
    }),
  );
  stop();
  expect(changes).toStrictEqual([
    { key: "user", value: null, previous: "ada" },
    { key: "team", value: null, previous: undefined },
    { key: "user", value: undefined, previous: null },
  ]);
});

test("require throws for undefined alone", () =>
  run({ zero: 0, nothing: null, unset: undefined }, () => {
    expect([require("zero"), require("nothing"), has("unset")]).toEqual([0, null, true]);
    expect(() => require("unset")).toThrow(coded("KEEPCTX_MISSING_KEY"));
    expect(() => require(Symbol("user"))).toThrow('no value for "Symbol(user)"');
  }));

test("nested scopes agree with a model, whatever the keys", () => {
  const keys = ["a", "__proto__", "constructor", "toString", "then", "", Symbol("b")];
  const key = fc.constantFrom(...keys);
  const value = fc.constantFrom(undefined, null, 0, "x", { polluted: true });
  const entries = fc.array(fc.tuple(key, value), { maxLength: 3 });
  const step = fc.oneof(
    fc.tuple(fc.constantFrom("set", "delete", "set by view", "delete by view"), key, value),
    fc.tuple(fc.constantFrom("assign", "nest", "isolate", "leave"), entries),
  );

  function play(steps, model) {
    while (steps.length > 0) {
      const [action, first, second] = steps.shift();
      if (action === "leave") return;
      if (action === "set") set(first, second);
      if (action === "set by view") use()[first] = second;
      if (action.startsWith("set")) model.set(first, second);
      if (action === "delete") expect(remove(first)).toBe(model.delete(first));
      if (action === "delete by view" && delete use()[first]) model.delete(first);
      if (action === "assign") {
        assign(Object.fromEntries(first));
        for (const entry of first) model.set(...entry);
      }
      if (action === "nest" || action === "isolate") {
        const inherit = action === "nest";
        const inner = new Map([...(inherit ? model : []), ...first]);
        run(Object.fromEntries(first), () => play(steps, inner), { inherit });
      }

      for (const name of keys) {
        const expected = [model.get(name), model.has(name)];
        expect([get(name), has(name)]).toEqual(expected);
        expect([use()[name], name in use()]).toEqual(expected);
      }
      for (const copy of [toObject(), { ...use() }]) {
        expect(Object.getPrototypeOf(copy)).toBe(Object.prototype);
        expect(new Map(Reflect.ownKeys(copy).map((name) => [name, copy[name]]))).toEqual(model);
      }
    }
  }

  const property = fc.property(fc.array(step, { maxLength: 30, size: "max" }), (steps) =>
    run({}, () => play([...steps], new Map())),
  );
  fc.assert(property, { seed: 1, numRuns: 200 });
  expect({}.polluted).toBeUndefined();
});

test("a child sees its parent's later writes, and neither touches the object it was given", () => {
  const values = Object.freeze({ tx: 1 });
  return run(values, async () => {
    const child = run({}, () => sleep(1).then(() => [get("tx"), get("late")]));
    remove("tx");
    set("late", 2);
    toObject().late = 3;
    expect(await child).toEqual([undefined, 2]);
  });
});

test("a view stays with its scope, and prints as its values", () => {
  const view = run({ a: 1 }, () => (expect(tryUse()).toBe(use()), use()));
  run({ a: 2 }, () => (view.b = get("a")));
  expect([inspect(view), JSON.stringify(view)]).toEqual(["{ a: 1, b: 2 }", '{"a":1,"b":2}']);
});

describe("onChange", () => {
  test("reports each write from inside its scope, until it is stopped", () => {
    const changes = [];
    const stop = onChange((change) => changes.push({ ...change, job: get("job") }));
    const view = run({ job: "j", a: 0 }, () => {
      set("a", 1);
      assign({ b: 2 });
      remove("never set");
      run({}, () => remove("a"));
      return use();
    });
    view.b = 3;
    stop();
    view.b = 4;
    expect(changes).toEqual([
      { key: "a", value: 1, previous: 0, job: "j" },
      { key: "b", value: 2, previous: undefined, job: "j" },
      { key: "a", value: undefined, previous: 1, job: "j" },
      { key: "b", value: 3, previous: 2, job: "j" },
    ]);
  });
});

describe("onEnd", () => {
  const error = new Error("no");
  const throwIt = () => {
    throw error;
  };
  const finished = { outcome: "finished" };
  const failed = { outcome: "failed", error };

  test.each([
    ["returns", () => "j", finished],
    ["throws", throwIt, failed],
    ["resolves", () => sleep(1).then(() => get("job")), finished],
    ["rejects", () => sleep(1).then(throwIt), failed],
    ["gives a lazy thenable", () => ({ then: (ok) => setTimeout(ok, 1, get("job")) }), finished],
    ["gives one that rejects", () => ({ then: (_, no) => setTimeout(no, 1, error) }), failed],
    ["gives one that throws", () => ({ then: throwIt }), failed],
  ])("runs once, in the scope, when the callback %s", async (_, callback, ending) => {
    const calls = [];
    const job = async () =>
      run({ job: "j" }, () => {
        onEnd((how) => calls.push([how, get("job")]));
        return callback();
      });
    expect(await job().catch((thrown) => thrown)).toBe(ending.error ?? "j");
    expect(calls).toEqual([[ending, "j"]]);
  });

  test("belongs to the innermost scope, and waits for its promise", async () => {
    const log = [];
    await run({}, async () => {
      onEnd(() => log.push("outer"));
      run({}, () => onEnd(() => log.push("inner")));
      await sleep(1);
      log.push("work");
    });
    expect(log).toEqual(["inner", "work", "outer"]);
  });

  test("runs at once when it comes late", async () => {
    const calls = [];
    const late = () => onEnd((how) => calls.push([how, get("job")]));
    await new Promise((resolve) => run({ job: "j" }, () => void sleep(1).then(late).then(resolve)));
    run({ job: "k" }, () => onEnd(late));
    expect(calls).toEqual([
      [finished, "j"],
      [finished, "k"],
    ]);
  });

  test("a listener that fails is reported, and stops nothing", async () => {
    const reported = [];
    const own = createRequestContext({ onError: (e) => reported.push([e, own.get("job")]) });
    const last = vi.fn();
    for (const listener of [throwIt, async () => throwIt(), last]) own.onChange(listener);
    const result = own.run({}, () => {
      for (const listener of [throwIt, async () => throwIt(), last]) own.onEnd(listener);
      own.set("job", "j");
      return "result";
    });
    await sleep(1);
    expect([result, last.mock.calls.length]).toEqual(["result", 2]);
    expect(reported).toEqual(Array(4).fill([error, "j"]));
  });

  test("with no onError, or a broken one, the error is logged", () => {
    const log = vi.spyOn(console, "error").mockImplementation(() => {});
    for (const own of [context, createRequestContext({ onError: throwIt })]) {
      own.run({}, () => own.onEnd(throwIt));
    }
    expect(log.mock.calls.map((call) => call[1])).toEqual([error, error]);
    log.mockRestore();
  });
});

test("run neither causes nor swallows an unhandled rejection", () => {
  const { stdout } = runUntransformed(`
    import { createRequestContext } from "keepctx/request";
    process.on("unhandledRejection", console.log.bind(null, "%s%c"));
    const { run } = createRequestContext();
    run({}, () => Promise.reject("caught")).catch(() => {});
    run({}, () => Promise.reject("dropped"));
  `);
  expect(stdout).toBe("dropped");
});
