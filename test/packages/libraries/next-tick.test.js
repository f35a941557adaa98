// The stand-ins for Node's schedulers that a bundler gives a page.
import assert from "node:assert/strict";
import { test } from "node:test";
import { ALL, bundle, inEachEngine } from "./pages.js";

const ENTRY = `
  import "setimmediate";
  import { AsyncLocalStorage } from "node:async_hooks";
  import { Readable } from "readable-stream";
  import { next } from "./fixtures/web/support.js";
  const storage = new AsyncLocalStorage();
  const read = () => storage.getStore() ?? "none";
  const inTasks = (schedule) => Promise.all(["a", "b", undefined, "c"].map((name) =>
    new Promise((resolve) => {
      const start = () => schedule(() => resolve(read()));
      if (name) storage.run(name, start);
      else start();
    })));

  async function failure() {
    let seen;
    storage.run("a", () => process.nextTick(() => {}));
    storage.run("b", () => process.nextTick(() => null.throws));
    await Promise.all([
      next(window, "error", (event) => (event.preventDefault(), (seen = read()))),
      new Promise((resolve) => process.nextTick(resolve)),
    ]);
    return seen;
  }

  export default {
    tick: await inTasks((look) => process.nextTick(look)),
    nested: await inTasks((look) => process.nextTick(process.nextTick, look)),
    listener: await inTasks((look) =>
      new Readable({ read() { this.push(null); } }).on("end", look).resume()),
    immediate: await inTasks((look) => setImmediate(look)),
    failure: await failure(),
  };`;

const script = bundle(
  ENTRY,
  { ...ALL, polyfill: true },
  { external: [], inject: [`${import.meta.dirname}/fixtures/node-globals.js`] },
);

const inject = [`${import.meta.dirname}/fixtures/polyfill-first.js`];
const byHand = (minify) =>
  bundle(ENTRY.replace("node:async_hooks", "keepctx/async-hooks"), undefined, {
    external: [],
    inject,
    minify,
  });

inEachEngine("Node's shims", (run) => {
  test("with the polyfill alone, a callback has no store", async () => {
    const none = ["none", "none", "none", "none"];
    const result = { tick: none, nested: none, listener: none, immediate: none, failure: "none" };
    for (const minify of [false, true]) {
      assert.deepEqual(await run(byHand(minify)), { result, errors: [] });
    }
  });

  test("a callback has its own task's store, or none", async () => {
    const own = ["a", "b", "none", "c"];
    const immediate = own.map(() => "none");
    const result = { tick: own, nested: own, listener: own, immediate, failure: "none" };
    assert.deepEqual(await run(script), { result, errors: [] });
  });
});
