// keepctx/fetch behind each runtime's own HTTP server, with no transform.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { build } from "esbuild";
import { env, runtimes } from "./runtimes.js";

const COUNT = 20;

/** Each listens on a free port, and prints `{ "port": ... }`. */
const SERVERS = {
  Bun: {
    args: ["--no-install", "main.js"],
    file: `import app from "./app.js";
      const { port } = Bun.serve({ ...app, hostname: "127.0.0.1", port: 0 });
      console.log(JSON.stringify({ port }));`,
  },
  Deno: {
    args: ["run", "--no-remote", "--allow-net=127.0.0.1", "main.js"],
    file: `import app from "./app.js";
      const onListen = (address) => console.log(JSON.stringify(address));
      Deno.serve({ hostname: "127.0.0.1", port: 0, onListen }, app.fetch);`,
  },
  workerd: {
    args: ["serve", "--control-fd=1", "config.capnp"],
    file: `using Workerd = import "/workerd/workerd.capnp";
      const config :Workerd.Config = (
        sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "main")],
        services = [(name = "main", worker = (
          modules = [(name = "app.js", esModule = embed "app.js")],
          compatibilityDate = "2025-10-01",
          compatibilityFlags = ["nodejs_compat", "enable_request_signal"],
        ))],
      );`,
  },
};

async function serve(t, binary, { args, file }) {
  const cwd = mkdtempSync(join(tmpdir(), "keepctx-fetch-"));
  t.after(() => rmSync(cwd, { recursive: true, force: true }));
  await build({
    entryPoints: [join(import.meta.dirname, "fetch-server.js")],
    alias: { keepctx: join(import.meta.dirname, "../../../dist") },
    bundle: true,
    format: "esm",
    logLevel: "error",
    outfile: join(cwd, "app.js"),
  });
  writeFileSync(join(cwd, args.at(-1)), file);

  const server = spawn(binary, args, { cwd, env, stdio: ["ignore", "pipe", "inherit"] });
  const exited = once(server, "exit");
  t.after(() => (server.kill("SIGKILL"), exited));
  for await (const line of createInterface(server.stdout)) {
    return `http://127.0.0.1:${JSON.parse(line).port}`;
  }
  throw new Error("The server ended before it listened.");
}

/** Sends `COUNT` requests at once. `check` gets each response, and the line that names its scope. */
async function exchange(url, lines, outcome, check) {
  const expected = await Promise.all(
    Array.from({ length: COUNT }, async (_, name) => {
      const response = await fetch(url, { method: "POST", body: JSON.stringify({ name, lines }) });
      const scope = `${name} ${response.headers.get("x-request-id")}\n`;
      await check(response, scope);
      return scope + outcome;
    }),
  );
  const endings = [];
  for (let tries = 0; tries < 100 && endings.length < COUNT; tries++) {
    await sleep(50);
    endings.push(...(await (await fetch(url)).json()));
  }
  assert.deepEqual(endings.sort(), expected.sort());
}

for (const [name, server] of Object.entries(SERVERS)) {
  test(`keepctx/fetch on ${name}`, { timeout: 120_000 }, async (t) => {
    const url = await serve(t, runtimes[name].binary, server);

    await t.test("a fixed body keeps its length", () =>
      exchange(url, 0, "finished", async (response, scope) => {
        assert.equal(await response.text(), scope);
        assert.equal(response.headers.get("content-length"), `${scope.length}`);
      }),
    );

    await t.test("a stream is pulled in its own scope, which ends with it", () =>
      exchange(url, 10, "finished", async (response, scope) => {
        assert.equal(await response.text(), scope.repeat(10));
      }),
    );

    await t.test("a client that leaves in mid-stream aborts its scope", () =>
      exchange(url, 1e6, "aborted", async (response, scope) => {
        for await (const text of response.body.pipeThrough(new TextDecoderStream())) {
          return assert.ok(text.startsWith(scope));
        }
        assert.fail("The stream was empty.");
      }),
    );
  });
}
