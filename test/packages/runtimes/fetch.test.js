// keepctx/fetch behind each runtime's own HTTP server: scopes, and how they end.
import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { serve, SERVERS } from "./servers.js";

const COUNT = 20;

/** Sends `COUNT` requests at once. `check` gets each response, and the line that names its scope. */
async function exchange(url, order, outcome, check) {
  const expected = await Promise.all(
    Array.from({ length: COUNT }, async (_, name) => {
      const response = await fetch(url, {
        method: "POST",
        body: JSON.stringify({ name, ...order }),
      });
      const scope = `${name} ${response.headers.get("x-request-id")}\n`;
      await check(response, scope);
      return scope + outcome;
    }),
  );
  assert.deepEqual((await takeLog(url, COUNT)).sort(), expected.sort());
}

async function takeLog(url, count) {
  const log = [];
  for (let tries = 0; tries < 100 && log.length < count; tries++) {
    await sleep(50);
    log.push(...(await (await fetch(url)).json()));
  }
  return log;
}

const PASS_CLASS = `import { AsyncLocalStorage } from "node:async_hooks";
  globalThis.options = { AsyncLocalStorage };`;

const SETUPS = [
  ...Object.keys(SERVERS).map((runtime) => [runtime]),
  ["workerd", { date: "2024-09-23" }],
  ["workerd", { flags: ["nodejs_als", "enable_request_signal"] }, PASS_CLASS],
];

for (const [runtime, worker, setup] of SETUPS) {
  const title = `keepctx/fetch on ${runtime} ${JSON.stringify(worker) ?? ""}`;
  test(title, { timeout: 120_000 }, async (t) => {
    const { url, output } = await serve(t, runtime, "scopes", { worker, setup });

    await t.test("a request that uses no context logs nothing", async () => {
      for (let i = 0; i < 2; i++) await sleep(50, await (await fetch(url)).text());
      assert.deepEqual(output, []);
    });

    await t.test("a fixed body keeps its length", () =>
      exchange(url, {}, "finished", async (response, scope) => {
        assert.equal(await response.text(), scope);
        assert.equal(response.headers.get("content-length"), `${scope.length}`);
      }),
    );

    for (const source of ["stream", "bytes", "generator"]) {
      await t.test(`${source}: is pulled in its own scope, which ends with it`, () =>
        exchange(url, { lines: 10, source }, "finished", async (response, scope) => {
          assert.equal(await response.text(), scope.repeat(10));
        }),
      );
    }

    await t.test("a client that leaves in mid-stream aborts its scope", () =>
      exchange(url, { lines: 1e6 }, "aborted", async (response, scope) => {
        for await (const text of response.body.pipeThrough(new TextDecoderStream())) {
          return assert.ok(text.startsWith(scope));
        }
        assert.fail("The stream was empty.");
      }),
    );

    // workerd tells of a disconnect only once it has something to send.
    if (runtime === "workerd") return;
    await t.test("a client that leaves before the response aborts its scope", async () => {
      const controller = new AbortController();
      const body = JSON.stringify({ name: "gone", hangs: true });
      const asked = fetch(url, { method: "POST", body, signal: controller.signal });
      assert.deepEqual(await takeLog(url, 1), ["waiting"]);
      controller.abort();
      await assert.rejects(asked);
      const [ending, heard] = (await takeLog(url, 2)).sort();
      assert.match(ending, /^gone .*\naborted$/);
      assert.equal(heard, "heard gone");
    });
  });
}

test("a worker with only nodejs_als is told to pass the class", async (t) => {
  const { url, output } = await serve(t, "workerd", "scopes", {
    worker: { flags: ["nodejs_als"] },
  });
  await fetch(url);
  for (let tries = 0; tries < 100 && output.length === 0; tries++) await sleep(50);
  assert.match(output.join(), /createRequestContext\(\{ AsyncLocalStorage \}\)/);
});
