import assert from "node:assert/strict";
import { EventEmitter } from "node:events";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import clsHooked from "cls-hooked";
import { createContext } from "keepctx";
import { createClsNamespace } from "keepctx/cls";
import { createRequestContext } from "keepctx/request";

/** Each gives what it saw of a namespace. */
const programs = {
  "outside a scope"(ns) {
    assert.throws(() => ns.set("a", 1));
    return [ns.active, ns.get("a")];
  },
  "nested runs"(ns) {
    const seen = [];
    const values = ns.run((outer) => {
      seen.push(ns.set("a", 1), ns.active === outer);
      ns.run((inner) => {
        outer.a = 2;
        inner.b = 3;
        seen.push(ns.get("a"), ns.get("b"));
      });
      seen.push(ns.get("b"));
    });
    return [seen, values.a, ns.get("a")];
  },
  "runAndReturn gives the very result"(ns) {
    const promise = Promise.resolve();
    return ns.runAndReturn(() => promise) === promise;
  },
  "bind keeps the scope, this and arguments"(ns) {
    const bound = ns.runAndReturn((values) => {
      ns.set("a", 1);
      return ns.bind(function (argument) {
        return [ns.get("a"), this.b, argument];
      }, values);
    });
    return ns.runAndReturn(() => (ns.set("a", 0), bound.call({ b: 2 }, 3)));
  },
  "bind outside a scope makes one"(ns) {
    const count = ns.bind(() => ns.set("n", (ns.get("n") ?? 0) + 1));
    return [count(), count(), ns.get("n")];
  },
  bindEmitter(ns) {
    const emitter = new EventEmitter();
    const seen = [];
    ns.bindEmitter(emitter);
    for (const a of [1, 2]) {
      ns.run(() => (ns.set("a", a), emitter.on("event", () => seen.push(ns.get("a")))));
    }
    emitter.emit("event");
    return seen;
  },
  runPromise: (ns) =>
    Promise.all(
      [3, 1, 2].map((a) =>
        ns.runPromise(async () => (ns.set("a", a), await sleep(a), ns.get("a"))),
      ),
    ),
};

for (const [name, program] of Object.entries(programs)) {
  test(`as in cls-hooked: ${name}`, async () => {
    const expected = await program(clsHooked.createNamespace(name));
    assert.deepEqual(await program(createClsNamespace()), expected);
  });
}

test("bind and bindEmitter leave every other context as the caller has it", () => {
  const ns = createClsNamespace();
  const [plain, request] = [createContext(), createRequestContext()];
  const as = (user, work) => plain.run(user, () => request.run({ user }, work));
  const emitter = new EventEmitter();
  const seen = [];
  const look = () => seen.push([ns.get("a"), plain.use(), request.get("user")]);
  ns.bindEmitter(emitter);
  const bound = as("alice", () =>
    ns.runAndReturn(() => (ns.set("a", 1), emitter.on("event", look), ns.bind(look))),
  );
  as("bob", () => (bound(), emitter.emit("event")));
  assert.deepEqual(seen, [
    [1, "bob", "bob"],
    [1, "bob", "bob"],
  ]);
});

test("a function that listens in two scopes runs once in each", () => {
  const ns = createClsNamespace();
  const emitter = new EventEmitter();
  const seen = [];
  const listener = () => seen.push(ns.get("a"));
  ns.bindEmitter(emitter);
  ns.run(() => (ns.set("a", 1), emitter.on("event", listener)));
  ns.run(() => (ns.set("a", 2), emitter.prependListener("event", listener)));
  emitter.emit("event");
  assert.deepEqual(seen, [2, 1]);
});

test("a namespace on a context reads its values, and any key is safe", () => {
  const context = createRequestContext();
  const ns = createClsNamespace(context);
  context.run({ requestId: "r" }, () =>
    ns.run(() => {
      ns.set("__proto__", { admin: true });
      assert.deepEqual(context.get("__proto__"), { admin: true });
      assert.deepEqual(["requestId", "admin", "toString"].map(ns.get), ["r", undefined, undefined]);
    }),
  );
});

test("bad arguments are refused, and so is binding to a scope that is not the current one", () => {
  const ns = createClsNamespace();
  const refused = { code: "KEEPCTX_BAD_ARGUMENT" };
  assert.throws(() => createClsNamespace("name"), refused);
  for (const method of ["run", "runAndReturn", "runPromise", "bind", "bindEmitter"]) {
    assert.throws(() => ns[method]({}), refused);
  }
  const other = ns.run(() => {});
  assert.throws(() => ns.bind(() => {}, other), refused);
});

test("a weak store is refused, as it would lose a transaction under way", () => {
  const create = () => createClsNamespace(createRequestContext({ weak: true }));
  assert.throws(create, { code: "KEEPCTX_BAD_ARGUMENT", message: /weak store.*Leave/ });
});
