import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "vitest";
import { promisify } from "node:util";
import { build } from "esbuild";
import { keepctxPlugin } from "../../../../dist/plugin.js";
import { scenarios } from "./scenarios.js";

const dist = join(import.meta.dirname, "../../../../dist");

/** Refuses a request until it is retried. */
const server = createServer(({ headers }, response) =>
  response.writeHead(headers["x-retry"] ? 200 : 503).end(`{ "answer": 42 }`),
);

async function record(carrier, options) {
  const folder = mkdtempSync(join(tmpdir(), "keepctx-libraries-"));
  const outfile = join(folder, "record.mjs");
  try {
    await build({
      entryPoints: [join(import.meta.dirname, "record.js")],
      alias: { keepctx: join(dist, "index.js") },
      bundle: true,
      format: "esm",
      platform: "node",
      logOverride: { "ignored-bare-import": "silent" },
      outfile,
      ...options,
    });
    const args = [outfile, carrier, `http://127.0.0.1:${server.address().port}`];
    const { stdout } = await promisify(execFile)(process.execPath, args, { timeout: 60_000 });
    return JSON.parse(stdout);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

await once(server.listen(0, "127.0.0.1").unref(), "listening");
const inject = [join(dist, "polyfill.js")];
const plugins = [keepctxPlugin.esbuild({ asyncFunctions: "all" })];
const expected = await record("node");
const transformed = await record("keepctx", { inject, plugins });
const untransformed = await record("keepctx", { inject });

for (const name of Object.keys(scenarios)) {
  test(`${name}, transformed, gives the results and contexts of AsyncLocalStorage`, () => {
    assert.deepEqual(transformed[name], expected[name]);
    assert.notDeepEqual(untransformed[name], expected[name]);
  });
}

test("a queue or a batcher hands over another task's value, unless the callback is bound", () => {
  const seenByLastTask = (name) =>
    new Set(transformed[name].tasks.at(-1).steps.map(([, seen]) => seen));
  assert.ok(seenByLastTask("p-queue").size > 1);
  assert.deepEqual(seenByLastTask("dataloader"), new Set("AC"));
  assert.deepEqual(seenByLastTask("p-queue, with bind"), new Set("C"));
});
