import * as native from "keepctx/async-context";
import { describe, expect, test } from "vitest";
import * as untransformed from "./fixtures/variable-readers.js";
import { inNewRealm } from "./realm.js";

const slot = await inNewRealm(`
  import "keepctx/polyfill";
  export * from "keepctx/async-context";
  export * from "./fixtures/variable-readers.js";`);

describe.for([
  ["the native carrier", { ...native, ...untransformed }],
  ["the slot", slot],
])("on %s", ([, { AsyncContext, readLater, readEachStep }]) => {
  const { Variable, Snapshot } = AsyncContext;

  test("the namespace has the draft's tag", () => {
    expect(`${AsyncContext}`).toBe("[object AsyncContext]");
    expect(Object.getOwnPropertyDescriptor(AsyncContext, Symbol.toStringTag)).toMatchObject({
      writable: false,
      enumerable: false,
      configurable: true,
    });
  });

  test("a variable has a name and a default", () => {
    const variable = new Variable({ name: "user", defaultValue: "nobody" });
    expect([variable.name, variable.get()]).toEqual(["user", "nobody"]);
    expect(variable.run(undefined, () => variable.get())).toBe(undefined);
    expect([new Variable().name, new Variable(null).name]).toEqual(["", ""]);
    expect(`${variable}`).toBe("[object AsyncContext.Variable]");
  });

  test("run passes arguments and the result, nests, and ends on a throw", () => {
    const variable = new Variable();
    variable.run(1, () => {
      expect(variable.run(2, (a, b) => [variable.get(), a, b], 3, 4)).toEqual([2, 3, 4]);
      expect(() => variable.run(2, JSON.parse, "{")).toThrow(/JSON/);
      expect(variable.get()).toBe(1);
    });
    expect(variable.get()).toBe(undefined);
  });

  test("concurrent tasks keep their own values", async () => {
    const variable = new Variable();
    const read = () => readLater(variable);
    const seen = await Promise.all([variable.run(1, read), read(), variable.run(2, read)]);
    expect(seen).toEqual([1, undefined, 2]);
  });

  test("a snapshot restores every variable, and hides those set since", () => {
    const first = new Variable();
    const snapshot = first.run(1, () => new Snapshot());
    const second = new Variable({ defaultValue: "default" });
    const read = (argument) => [first.get(), second.get(), argument];
    expect(second.run(2, () => snapshot.run(read, 3))).toEqual([1, "default", 3]);
  });

  test("wrap keeps `this`, arguments and length", () => {
    const variable = new Variable();
    function read(argument) {
      return [variable.get(), this, argument];
    }
    const wrapped = variable.run(1, Snapshot.wrap, read);
    expect(variable.run(2, () => wrapped.call("self", 3))).toEqual([1, "self", 3]);
    expect([wrapped.name, wrapped.length]).toEqual(["wrapped read", 1]);
    expect(() => Snapshot.wrap({})).toThrow(
      expect.objectContaining({ name: "TypeError", code: "KEEPCTX_BAD_ARGUMENT" }),
    );
  });

  test("unlike in the draft, a generator sees the caller of next", async () => {
    const variable = new Variable();
    const steps = variable.run("maker", readEachStep, variable);
    const step = async (value) => (await variable.run(value, () => steps.next())).value;
    expect([await step(1), await step(2)]).toEqual([1, 2]);
  });
});
