import { EventEmitter } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { createContextKey, ROOT_CONTEXT } from "@opentelemetry/api";
import { bind, createContext, detach } from "keepctx";
import { bindEmitter } from "keepctx/emitter";
import { KeepctxContextManager } from "keepctx/opentelemetry";
import { expect, test } from "vitest";

const KEY = createContextKey("test");
const [one, two] = [1, 2].map((value) => ROOT_CONTEXT.setValue(KEY, value));
const manager = new KeepctxContextManager().enable();
const active = () => manager.active().getValue(KEY);

function report(argument) {
  return [active(), this, argument];
}

test("with passes `this` and arguments, and lasts across awaits", async () => {
  expect(manager.with(one, report, "self", 3)).toEqual([1, "self", 3]);
  const later = async () => (await sleep(), active());
  const seen = await Promise.all([manager.with(one, later), later(), manager.with(two, later)]);
  expect(seen).toEqual([1, undefined, 2]);
  expect(manager.active()).toBe(ROOT_CONTEXT);
});

test("bind fixes the context of a function, and leaves other values alone", () => {
  const bound = manager.bind(one, report);
  expect(manager.with(two, bound, "self", 3)).toEqual([1, "self", 3]);
  expect(bound.length).toBe(1);
  for (const value of [undefined, null, 1, {}]) expect(manager.bind(one, value)).toBe(value);
});

test("bind fixes the context of an emitter's listeners, beside bindEmitter", () => {
  const ctx = createContext();
  const emitter = manager.bind(two, manager.bind(one, bindEmitter(new EventEmitter())));
  const seen = [];
  const listener = () => seen.push([active(), ctx.use()]);
  ctx.call("adder", () => emitter.once("event", listener).on("event", listener));
  emitter.emit("event");
  expect(seen).toEqual(Array(2).fill([1, "adder"]));
  expect(emitter.off("event", listener).listenerCount("event")).toBe(0);
});

test("disable forgets the contexts in flight", async () => {
  const pending = manager.with(one, async () => (await sleep(), manager.active()));
  expect(manager.disable()).toBe(manager);
  expect(await pending).toBe(ROOT_CONTEXT);
  expect(manager.enable().with(two, active)).toBe(2);
});

test("attach is captured by bind, and leaves other contexts alone", () => {
  const ctx = createContext({ asyncContext: true });
  const token = ctx.call("outer", () => {
    const token = manager.attach(one);
    expect(ctx.use()).toBe("outer");
    expect(detach(active)).toBe(undefined);
    expect(manager.with(two, bind(active))).toBe(1);
    return token;
  });
  token[Symbol.dispose]();
  expect([active(), ctx.tryUse()]).toEqual([undefined, null]);
});
