import assert from "node:assert/strict";
import { test } from "node:test";
import { ALL, bundle, inEachEngine } from "./pages.js";

const script = bundle(
  `import "keepctx/polyfill";
  import { jobsThatHoldContexts } from "./fixtures/web/finished.js";
  export default jobsThatHoldContexts();`,
  ALL,
);

/** WebKit keeps a finished stream's callbacks, and so the context that last drove it. */
const IN_WEBKIT = [
  "a stream that closes at once",
  "a stream that is read to its end",
  "a stream that is cancelled",
  "a source that throws",
  "a source that errors",
  "a sink that is closed",
  "a sink that is aborted",
  "a sink that throws",
  "a sink that rejects",
  "a pipe",
  "a pipe that fails",
  "a body",
];

inEachEngine("memory", (run, engine) => {
  test("only work that goes on holds its context", async () => {
    const result = ["an open stream", "a waiting timer", ...(engine === "WebKit" ? IN_WEBKIT : [])];
    assert.deepEqual(await run(script), { result, errors: [] });
  });
});
