import assert from "node:assert/strict";
import { AsyncLocalStorage } from "node:async_hooks";
import { test } from "node:test";
import { streams } from "./fixtures/web/streams.js";
import { ALL, bundle, inEachEngine } from "./pages.js";

const script = bundle(
  `import "keepctx/polyfill";
  import { AsyncLocalStorage } from "keepctx/async-hooks";
  import { streams } from "./fixtures/web/streams.js";
  export default streams(new AsyncLocalStorage());`,
  ALL,
);

inEachEngine("streams", (run, engine) => {
  test("callbacks run for the tasks that they do on Node", async () => {
    const onNode = Object.entries(await streams(new AsyncLocalStorage()));
    // WebKit's streams are not iterable.
    const possible = onNode.filter(([name]) => engine !== "WebKit" || !name.startsWith("iterated"));
    assert.deepEqual(await run(script), { result: Object.fromEntries(possible), errors: [] });
  });
});
