import { createRequire } from "node:module";
import * as keepctx from "keepctx";
import { describe, expect, test } from "vitest";
import { transformed } from "../support/programs.js";

const { createNamespace, defaultNamespace, getContext, useContext } = keepctx;

test.for(["user", "", "constructor", "__proto__", "toString"])("%j is a key", (key) => {
  for (const { get } of [createNamespace(), defaultNamespace]) {
    expect(get(key)).toBe(get(key));
    expect(get(key)).not.toBe(get(`${key}2`));
    expect(get(key).call("A", get(key).use)).toBe("A");
  }
  expect(getContext(key).call("A", useContext(key))).toBe("A");
});

test("namespaces do not share keys", () => {
  expect(createNamespace().get("user")).not.toBe(getContext("user"));
});

test("errors name the key, unless a name is given", () => {
  expect(useContext("db")).toThrow('("db")');
  expect(useContext("db2", { name: "pool\n" })).toThrow('("pool\\n")');
});

test("the options of a key override the namespace's", async () => {
  const { get } = createNamespace({ asyncContext: true });
  const afterThen = ({ call, tryUse }) => call("A", () => Promise.resolve().then(tryUse));
  expect(await afterThen(get("native"))).toBe("A");
  expect(await afterThen(get("slot", { asyncContext: false }))).toBeNull();
});

test("the ESM and CommonJS builds share keys and the current frame", async () => {
  const commonJs = createRequire(import.meta.url)("keepctx");
  expect(commonJs.createContext).not.toBe(keepctx.createContext);
  expect(commonJs.getContext("shared")).toBe(getContext("shared"));

  const { use, callAsync, call } = commonJs.createContext();
  const task = transformed(`async (use) => { await 0; return use() }`);
  expect(await callAsync("A", () => task(use))).toBe("A");
  expect(call("B", () => keepctx.bind(use))()).toBe("B");
  expect(globalThis.__unctx_async_handlers__.size).toBe(1);
});

describe("a later get that asks for asyncContext", () => {
  const later = ({ callAsync, tryUse }) =>
    callAsync("B", async () => (await Promise.resolve(), tryUse()));

  test("turns it on, also for who holds the context and for a call in flight", async () => {
    const first = getContext("shop");
    const inFlight = first.callAsync("A", () =>
      transformed(`async (use) => (await 0, use())`)(first.use),
    );
    expect(await later(first)).toBeNull();
    expect(getContext("shop", { asyncContext: true })).toBe(first);
    getContext("shop", { asyncContext: false });
    expect(await later(first)).toBe("B");
    expect(await inFlight).toBe("A");
  });

  test("leaves a call on the stack readable, and nests in it", () => {
    const { call, run, use } = getContext("nested");
    const seen = call(
      "A",
      () => (getContext("nested", { asyncContext: true }), [use(), run("B", use), use()]),
    );
    expect(seen).toEqual(["A", "B", "A"]);
  });
});

test("two versions of a library may both give a default and an error's text", () => {
  const { use } = getContext("theme");
  getContext("theme", { defaultValue: "light" });
  expect(getContext("theme", { defaultValue: "dark" }).use()).toBe("light");
  expect(use()).toBe("light");
  getContext("job", { errorMessage: "First." });
  expect(getContext("job", { errorMessage: "Second." }).use).toThrow(/^First\.$/);
});

test("a key that holds null can be given asyncContext", () => {
  getContext("guest").set(null);
  expect(getContext("guest", { asyncContext: true }).use()).toBeNull();
});
