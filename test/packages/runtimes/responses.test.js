// The client gets the same response with an adapter as without it, but for the id header.
import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { serve } from "./servers.js";
import { exchange, startOrigin } from "./wire.js";

const REQUEST_HEADERS = {
  "file-range": { range: "bytes=1-3" },
  upgrade: {
    connection: "upgrade",
    upgrade: "websocket",
    "sec-websocket-version": 13,
    "sec-websocket-key": btoa("sixteen letters!"),
  },
};

const WORKER_SETUP = `import { createRequire } from "node:module";
  const require = createRequire("/");
  globalThis.FILE_PATH = "/tmp/file.txt";`;

const SETUPS = [
  ["Node", "fetch-responses"],
  ["Node", "fetch-responses", { overrideGlobalObjects: false }],
  ["Bun", "fetch-responses"],
  ["Deno", "fetch-responses"],
  ["workerd", "fetch-responses"],
  ["Node", "node-responses"],
  ["Bun", "node-responses"],
  ["Deno", "node-responses"],
  ["workerd", "node-responses-worker", undefined, WORKER_SETUP],
];

/** Takes out the id, and what is never the same twice. */
function settle({ status, headers, body }) {
  const boundary = /boundary=(.+)/.exec(headers.join("\n"))?.[1];
  const blank = (text) => (boundary ? text?.replaceAll(boundary, "") : text);
  const kept = headers.filter((line) => !/^(date|x-request-id):/.test(line));
  return { status, headers: kept.map(blank), body: blank(body) };
}

const idsOf = ({ headers }) =>
  headers.flatMap((line) => /^x-request-id: (.*)/.exec(line)?.[1] ?? []);

for (const [runtime, app, server, setup] of SETUPS) {
  const title = `${app} on ${runtime} ${JSON.stringify(server) ?? ""}`;
  test(title, { timeout: 240_000 }, async (t) => {
    const origin = await startOrigin(t);
    const { port, url } = await serve(t, runtime, app, {
      server,
      setup,
      worker: { origin: origin.port, date: "2026-06-01" },
    });
    const read = async (path) => (await fetch(url + path)).json();
    const isNodeStyle = app.startsWith("node");
    let tickets = 0;

    async function compare({ name, ports = [port, port] }, kind, method) {
      const id = `${name}.${kind}.${method}`;
      const [plain, mounted] = await Promise.all(
        [{}, { "x-mounted": id }].map((mount, index) => {
          // Node sends nothing for HEAD until the response ends.
          const waits = isNodeStyle || (runtime === "Node" && kind === "proxied-length-slow");
          const ticket = waits && method === "HEAD" ? "free" : `${tickets++}`;
          const headers = {
            "accept-encoding": "gzip",
            "x-origin": `http://127.0.0.1:${origin.port}/${ticket}`,
            ...REQUEST_HEADERS[kind],
            ...mount,
          };
          const onData = () => origin.release(ticket);
          return exchange(ports[index], method, `/${name}/${kind}`, headers, onData);
        }),
      );
      assert.match(plain.status, kind === "upgrade" ? / 101 / : / [234]\d\d /, id);
      assert.deepEqual({ id, ...settle(mounted) }, { id, ...settle(plain) });

      // A Node-style app's own header stays, and a decoded response is passed on as it is.
      const isProxied = kind.startsWith("proxied");
      if (!isProxied) assert.deepEqual(idsOf(plain), [], id);
      const isExempt = kind === "upgrade" || (isProxied && isNodeStyle);
      const isKept =
        kind.startsWith("proxied-gzip") &&
        (runtime === "Deno" || (runtime === "Node" && name === "fetch-alone"));
      if (!isExempt && !isKept) assert.deepEqual(idsOf(mounted), [id]);
      return id;
    }

    for (const adapter of await read("/")) {
      await t.test(adapter.name, async () => {
        const cases = adapter.kinds.flatMap((kind) =>
          (kind === "upgrade" ? ["GET"] : ["GET", "HEAD"]).map((method) => [kind, method]),
        );
        const results = await Promise.allSettled(cases.map((one) => compare(adapter, ...one)));
        assert.equal(results.flatMap(({ reason }) => reason?.message ?? []).join("\n"), "");

        const ids = results.map(({ value }) => value);
        let endings = {};
        for (let tries = 0; tries < 60 && !ids.every((id) => endings[id]); tries++) {
          endings = await sleep(50).then(() => read("/endings"));
        }
        const unfinished = ids.filter((id) => endings[id] !== "finished");
        assert.deepEqual(
          unfinished.map((id) => `${id} ${endings[id]}`),
          [],
        );
      });
    }
  });
}
