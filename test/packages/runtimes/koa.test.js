// test/packages/servers runs Koa on the other runtimes.
import assert from "node:assert/strict";
import { test } from "node:test";
import { serve } from "./servers.js";

test("on workerd, Koa's body is sent in its own scope", { timeout: 60_000 }, async (t) => {
  const { url } = await serve(t, "workerd", "koa-worker", {
    setup: `import { createRequire } from "node:module"; const require = createRequire("/");`,
    worker: { date: "2026-06-01" },
  });
  const ask = async (path, name) =>
    (await fetch(url + path, { headers: { "x-name": name } })).text();
  assert.deepEqual(await Promise.all([ask("/json", "a"), ask("/stream", "b")]), ['"a"', "b"]);
});
