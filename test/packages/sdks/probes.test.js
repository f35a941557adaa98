import assert from "node:assert/strict";
import { test } from "node:test";
import { bundle, inEachEngine, onNode } from "./hosts.js";

const probes = `import { result } from "./fixtures/probes.js"; export default result`;
const expected = await onNode(probes);

const pages = {
  probes: await bundle(probes),
  found: await bundle(`
    import { AsyncLocalStorage } from "node:async_hooks";
    const probed = globalThis.process?.getBuiltinModule?.("node:async_hooks").AsyncLocalStorage;
    const isOurs = (found) => found === AsyncLocalStorage;
    export default [isOurs(probed), isOurs(globalThis.AsyncLocalStorage), "process" in globalThis]`),
  entry: await bundle(`import "keepctx/polyfill"; export default typeof AsyncLocalStorage`, {
    plugin: { asyncFunctions: "all" },
  }),
  tag: await bundle(`
    import { AsyncContext } from "keepctx/async-context";
    export default Object.prototype.toString.call(AsyncContext)`),
  handler: await bundle(`
    import { AsyncLocalStorage } from "node:async_hooks";
    import { bindEmitter } from "keepctx/emitter";
    const storage = new AsyncLocalStorage();
    const receive = (wrap) => new Promise((resolve) => {
      const { port1, port2 } = new MessageChannel();
      wrap(port1).onmessage = () => (port1.close(), resolve(storage.getStore() ?? null));
      storage.run("sender", async () => port2.postMessage(""));
    });
    export default [
      await storage.run("receiver", receive, bindEmitter),
      await storage.run("receiver", receive, (port) => port),
    ]`),
};

inEachEngine((run) => {
  test("p-queue's jobs, contexts and snapshots on the global class are as on Node", async () => {
    assert.deepEqual(expected.jobs[1], ["b", "b", "b"]);
    assert.deepEqual(await run(pages.probes), expected);
  });
  test("both probes find the class, with no global process", async () => {
    assert.deepEqual(await run(pages.found), [true, true, false]);
  });
  test("the polyfill's own entry defines no global", async () => {
    assert.equal(await run(pages.entry), "undefined");
  });
  test("AsyncContext has its tag", async () =>
    assert.equal(await run(pages.tag), "[object AsyncContext]"));
  test("bindEmitter gives a handler property the context that set it", async () => {
    assert.deepEqual(await run(pages.handler), ["receiver", null]);
  });
});
