import * as nodeHooks from "node:async_hooks";
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { defineSuite } from "./fixtures/async-hooks-suite.js";
import { interpret } from "./fixtures/interpret.js";
import { inNewRealm } from "./realm.js";

const ENTRY = `
  import "keepctx/polyfill";
  export * as hooks from "keepctx/async-hooks";
  export * from "keepctx";
  export * from "./fixtures/async-hooks-suite.js";
  export * from "./fixtures/interpret.js";
  export const global = globalThis;`;
const ours = await inNewRealm(ENTRY);
const isOldNode = parseInt(process.versions.node) < 24;

describe.skipIf(isOldNode)("Node 24's classes", () => {
  // Only the later releases of Node 24 have this method.
  const isMissing = (name) =>
    name.startsWith("withScope") && !nodeHooks.AsyncLocalStorage.prototype.withScope;
  defineSuite(nodeHooks, {
    test: (name, body) => test.skipIf(isMissing(name))(name, body),
    expect,
  });
});
describe("keepctx's classes", () => ours.defineSuite(ours.hooks, { test, expect }));

test("random programs see what they see in Node, in the same order", async () => {
  const operations = "await call run bind then catch finally thenable microtask immediate";
  // Before Node 24, `enterWith` reached unrelated code, and a `run` inside `exit` undid the exit.
  const operation = fc.constantFrom(
    ...operations.split(" "),
    ...(isOldNode ? [] : ["enterWith", "exit"]),
  );
  const block = (depth) =>
    depth === 0
      ? fc.constant([])
      : fc.array(fc.tuple(operation, fc.nat(1), fc.nat(3), block(depth - 1)), { maxLength: 4 });
  // Node 20 has no default value.
  const plain = (log) => JSON.stringify(log, (_, v) => (isOldNode && v === "default" ? null : v));
  const agree = async (program) => {
    const expected = plain(await interpret(nodeHooks, program));
    expect(plain(await ours.interpret(ours.hooks, program))).toBe(expected);
  };
  await fc.assert(fc.asyncProperty(block(4), agree), { seed: 1, numRuns: 500 });
});

test("the default export has what the named exports have", () => {
  const { default: all, ...named } = ours.hooks;
  expect({ ...all }).toEqual(named);
  expect(Object.keys(nodeHooks)).toEqual(expect.arrayContaining(Object.keys(named)));
});

test("enterWith outside any managed call lasts until a microtask that it queues", async () => {
  const als = new ours.hooks.AsyncLocalStorage();
  // This file is not transformed, and its promises are not patched.
  const peek = async () => (await null, als.getStore());
  const queuedBefore = peek();
  als.enterWith("entered");
  expect(await Promise.all([queuedBefore, peek()])).toEqual(["entered", undefined]);
});

test.for(["option", "global", "neither"])("asyncContext works quietly, given %s", async (given) => {
  const warn = vi.fn();
  const { hooks, global, createContext, snapshot, detach } = await inNewRealm(ENTRY, {
    console: { warn },
  });
  const made = vi.fn();
  class AsyncLocalStorage extends hooks.AsyncLocalStorage {
    made = made();
  }
  if (given === "global") global.AsyncLocalStorage = AsyncLocalStorage;
  const ctx = createContext({
    asyncContext: true,
    ...(given === "option" && { AsyncLocalStorage }),
  });

  const later = () => global.Promise.resolve().then(ctx.tryUse);
  const seen = [ctx.call(1, later), later(), ctx.call(2, later)];
  expect(await Promise.all(seen)).toEqual([1, null, 2]);
  expect(ctx.call(3, snapshot)(ctx.use)).toBe(3);
  expect(ctx.call(4, () => detach(ctx.tryUse))).toBe(null);
  expect(made).toHaveBeenCalledTimes(given === "neither" ? 0 : 1);
  expect(warn).not.toHaveBeenCalled();
});
