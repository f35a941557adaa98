import assert from "node:assert/strict";
import { EventEmitter } from "node:events";
import { test } from "node:test";
import clsHooked from "cls-hooked";
import { createClsNamespace } from "keepctx/cls";
import { explode } from "./support/values.js";

const PROGRAMS = 300;
const KEYS = ["a", "b"];

/** Makes the calls that `seed` picks, and gives what both namespaces showed after each. */
async function play(seed, namespaces) {
  let state = seed * 7919;
  const below = (limit) => (state = (state * 48271) % 0x7fffffff) % limit;
  const any = (list) => list[below(list.length)];
  const emitters = [0, 1].map(() => new EventEmitter().setMaxListeners(0));
  const scopes = new Map(namespaces.map((ns) => [ns, []]));
  const [seen, bound, listeners, pending] = [[], [], [], []];
  let budget = 150;

  const keep = (ns) => (values) => (scopes.get(ns).push(values), block());
  const listen = (method) => () => {
    const [emitter, listener] = [any(emitters), () => block()];
    emitter[method]("event", listener);
    listeners.push([emitter, listener]);
  };
  const later = (schedule) => () =>
    void pending.push(new Promise((done) => schedule(() => done(attempt(block)))));
  let isEmitting = false;

  const calls = Object.entries({
    set: (ns) => ns.set(any(KEYS), budget),
    write: (ns) => Object.assign(any(scopes.get(ns)) ?? {}, { [any(KEYS)]: budget }).a,
    run: (ns) => ns.run(keep(ns)).a,
    runAndReturn: (ns) => ns.runAndReturn((values) => ((values.b = budget), keep(ns)(values))),
    bind: (ns) => bound.push(ns.bind(block)),
    rebind: (ns) => bound.push(ns.bind(any(bound) ?? block)),
    call: () => any(bound)?.(),
    bindEmitter: (ns) => void (isEmitting || ns.bindEmitter(any(emitters))),
    on: listen("on"),
    once: listen("once"),
    remove() {
      const [emitter, listener] = any(listeners) ?? [];
      if (!isEmitting) return emitter?.removeListener("event", listener).listenerCount("event");
    },
    emit() {
      // cls-hooked swaps an emitter's list of listeners while it emits, and loses changes to it.
      if (isEmitting) return;
      isEmitting = true;
      try {
        return any(emitters).emit("event");
      } finally {
        isEmitting = false;
      }
    },
    immediate: later(setImmediate),
    throw: (ns) => ns.run(explode),
  });

  function attempt(work) {
    try {
      return work();
    } catch {
      return "threw";
    }
  }

  function block(length = 4) {
    for (let left = length; left > 0 && budget-- > 0; left--) {
      const [name, call] = any(calls);
      if (isEmitting && name.startsWith("on")) continue;
      const result = attempt(() => call(any(namespaces)));
      const views = namespaces.map((ns) => [
        ns.active && scopes.get(ns).indexOf(ns.active),
        KEYS.map((key) => ns.get(key)),
      ]);
      seen.push(JSON.stringify([name, result, views]));
    }
    return budget;
  }

  block(30);
  while (pending.length) await pending.shift();
  return seen;
}

test("generated calls on two namespaces show what they do in cls-hooked", async () => {
  const real = ["first", "second"].map((name) => clsHooked.createNamespace(name));
  for (let seed = 1; seed <= PROGRAMS; seed++) {
    const expected = await play(seed, real);
    const actual = await play(seed, [createClsNamespace(), createClsNamespace()]);
    assert.deepEqual({ seed, seen: actual }, { seed, seen: expected });
  }
});
