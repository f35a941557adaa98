import assert from "node:assert/strict";
import { inEachBrowser, onNode, page } from "./hosts.js";

const probes = `import { result } from "./fixtures/probes.js"; export default result`;
const expected = await onNode(probes);

const pages = {
  probes: page(probes),
  found: page(`
    import { AsyncLocalStorage } from "node:async_hooks";
    const probed = globalThis.process?.getBuiltinModule?.("node:async_hooks").AsyncLocalStorage;
    const isOurs = (found) => found === AsyncLocalStorage;
    export default [isOurs(probed), isOurs(globalThis.AsyncLocalStorage), "process" in globalThis]`),
  entry: page(`import "keepctx/polyfill"; export default typeof AsyncLocalStorage`, {
    asyncFunctions: "all",
  }),
  tag: page(`
    import { AsyncContext } from "keepctx/async-context";
    export default Object.prototype.toString.call(AsyncContext)`),
  handler: page(`
    import { AsyncLocalStorage } from "node:async_hooks";
    import { bindEmitter } from "keepctx/emitter";
    const storage = new AsyncLocalStorage();
    const receive = (wrap) => new Promise((resolve) => {
      const { port1, port2 } = new MessageChannel();
      wrap(port1).onmessage = () => (port1.close(), resolve(storage.getStore() ?? null));
      storage.run("sender", () => port2.postMessage(""));
    });
    export default [
      await storage.run("receiver", receive, bindEmitter),
      await storage.run("receiver", receive, (port) => port),
    ]`),
};

inEachBrowser("what libraries look for", pages, async (t, seen) => {
  await t.test("p-queue's jobs, contexts and snapshots on the global class are as on Node", () => {
    assert.deepEqual(expected.jobs[1], ["b", "b", "b"]);
    assert.deepEqual(seen.probes, expected);
  });
  await t.test("both probes find the class, with no global process", () => {
    assert.deepEqual(seen.found, [true, true, false]);
  });
  await t.test("the polyfill's own entry defines no global", () => {
    assert.equal(seen.entry, "undefined");
  });
  await t.test("AsyncContext has its tag", () => assert.equal(seen.tag, "[object AsyncContext]"));
  await t.test("bindEmitter gives a handler property the context that set it", () => {
    assert.deepEqual(seen.handler, ["receiver", null]);
  });
});
