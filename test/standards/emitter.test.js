import { EventEmitter, once } from "node:events";
import { Readable } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import fc from "fast-check";
import { createContext } from "keepctx";
import { bindEmitter } from "keepctx/emitter";
import { describe, expect, test, vi } from "vitest";

const KINDS = [
  ["EventEmitter", EventEmitter, "on", "off", (target) => target.emit("event")],
  [
    "EventTarget",
    EventTarget,
    "addEventListener",
    "removeEventListener",
    (target) => target.dispatchEvent(new Event("event")),
  ],
];

describe.for(KINDS)("%s", ([, Class, add, remove, fire]) => {
  test.for([false, true])("listeners run where they were added (native: %s)", (asyncContext) => {
    const ctx = createContext({ asyncContext });
    const seen = [];
    for (const target of [bindEmitter(new Class()), new Class()]) {
      const listen = () => target[add]("event", () => seen.push(ctx.tryUse()));
      ctx.call("adder", listen);
      listen();
      ctx.call("dispatcher", () => fire(target));
    }
    expect(seen).toEqual(["adder", null, "dispatcher", "dispatcher"]);
  });

  test("listeners from before and after can be removed, and binding again changes nothing", () => {
    const target = new Class();
    const [before, after] = [vi.fn(), vi.fn()];
    target[add]("event", before);
    const patched = bindEmitter(target)[add];
    expect(bindEmitter(target)[add]).toBe(patched);
    target[add]("event", after);
    fire(target);
    for (const listener of [before, after]) target[remove]("event", listener);
    fire(target);
    expect([before.mock.calls.length, after.mock.calls.length]).toEqual([1, 1]);
    expect(Object.keys(target)).toEqual(Object.keys(new Class()));
  });
});

test("a listener that is gone keeps no context alive", async () => {
  const ctx = createContext();
  const [emitter, target] = [bindEmitter(new EventEmitter()), bindEmitter(new EventTarget())];
  const listener = () => {};
  const values = [
    () => emitter.on("gone", listener),
    () => target.addEventListener("gone", listener, { once: true }),
    () => emitter.on("kept", listener),
    () => target.addEventListener("kept", listener),
  ].map((listen) => ctx.call({}, () => (listen(), new WeakRef(ctx.use()))));
  emitter.removeAllListeners("gone");
  target.dispatchEvent(new Event("gone"));
  await nextTurn();
  gc();
  expect(values.map((value) => value.deref())).toEqual([undefined, undefined, {}, {}]);
  expect(emitter.listeners("kept")).toEqual([listener]);
});

test("random uses of an emitter go as they do on a plain one", () => {
  function trace(emitter, steps) {
    const log = [];
    const listeners = [0, 1].map(
      (id) =>
        function (...args) {
          log.push([id, this === emitter, ...args]);
        },
    );
    const name = (listener) => listeners.indexOf(listener.listener ?? listener);
    for (const type of ["newListener", "removeListener"]) {
      emitter.on(type, (event, listener) => log.push([type, event, name(listener)]));
    }
    for (const [method, type, id] of steps) {
      const result = emitter[method](type, method === "emit" ? id : listeners[id]);
      log.push(result === emitter || result, emitter.listeners(type).map(name));
    }
    return log;
  }
  const adding = ["on", "addListener", "once", "prependListener", "prependOnceListener"];
  const others = ["off", "removeListener", "removeAllListeners", "emit", "emit", "listenerCount"];
  const step = fc.tuple(
    fc.constantFrom(...adding, ...others),
    fc.constantFrom("a", "b"),
    fc.nat(1),
  );
  const create = () => new EventEmitter().setMaxListeners(0);
  const agree = (steps) =>
    void expect(trace(bindEmitter(create()), steps)).toEqual(trace(create(), steps));
  fc.assert(fc.property(fc.array(step, { minLength: 30 }), agree), { seed: 1, numRuns: 300 });
});

test("a stream still starts to flow when it gains a data listener", async () => {
  const ctx = createContext();
  const stream = bindEmitter(Readable.from(["a", "b"]));
  const seen = [];
  ctx.call(1, () => stream.on("data", (chunk) => seen.push(chunk + ctx.use())));
  await once(stream, "end");
  expect(seen).toEqual(["a1", "b1"]);
});

test("a listener can be removed under another library's patch", () => {
  const wrappers = new Map();
  class Traced extends EventEmitter {
    on = (type, listener) => super.on(type, wrappers.set(listener, () => listener()).get(listener));
    off = (type, listener) => super.off(type, wrappers.get(listener) ?? listener);
  }
  const listener = () => {};
  const emitter = bindEmitter(new Traced()).on("event", listener);
  expect(emitter.off("event", listener).listenerCount("event")).toBe(0);
});

test("bad input is refused", () => {
  for (const target of [null, 1, {}, { on() {}, off() {} }]) {
    expect(() => bindEmitter(target)).toThrow(
      expect.objectContaining({ code: "KEEPCTX_BAD_ARGUMENT" }),
    );
  }
  expect(() => bindEmitter(new EventEmitter()).on("event", 1)).toThrow(/"listener" argument/);
});

test.for([[], ["event"]])("a listener added after removeAllListeners(%s) is a new one", (types) => {
  const ctx = createContext();
  const port = bindEmitter(new MessageChannel().port1);
  const seen = [];
  const listener = () => seen.push(ctx.tryUse());
  ctx.call("before", () => port.on("event", listener));
  port.removeAllListeners(...types);
  ctx.call("after", () => port.on("event", listener));
  port.dispatchEvent(new Event("event"));
  port.off("event", listener).dispatchEvent(new Event("event"));
  port.close();
  expect(seen).toEqual(["after"]);
});
