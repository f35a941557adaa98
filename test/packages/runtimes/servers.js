// Serves a module of apps/ with each runtime's own HTTP server, on loopback and with no transform.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { build } from "esbuild";
import { removeFolder } from "../../support/folders.js";
import { env, runtimes } from "./runtimes.js";

const FILE = "0123456789".repeat(30_000);

/** `listen` serves `app.fetch` on a free port, and prints `{ "port": ... }`. */
export const SERVERS = {
  Node: {
    binary: process.execPath,
    args: ["main.js"],
    listen: (options) => `import { serve, upgradeWebSocket } from "@hono/node-server";
      import { WebSocketServer } from "ws";
      globalThis.upgradeOnNode = upgradeWebSocket;
      const websocket = { server: new WebSocketServer({ noServer: true }) };
      const address = { hostname: "127.0.0.1", port: 0 };
      serve({ ...app, ...address, websocket, ...${JSON.stringify(options)} }, print);`,
  },
  Bun: {
    binary: runtimes.Bun.binary,
    args: ["--no-install", "main.js"],
    listen: () => `const websocket = { message() {} };
      print(Bun.serve({ ...app, hostname: "127.0.0.1", port: 0, websocket }));`,
  },
  Deno: {
    binary: runtimes.Deno.binary,
    args: ["run", "--no-remote", "--allow-net=127.0.0.1", "-ERS", "main.js"],
    listen: () => `Deno.serve({ hostname: "127.0.0.1", port: 0, onListen: print }, app.fetch);`,
  },
  workerd: {
    binary: runtimes.workerd.binary,
    args: ["serve", "--control-fd=1", "config.capnp"],
    listen: () => "export default app;",
  },
};

/** The worker's `fetch` reaches the port `origin`, or nothing. */
const workerdConfig = ({
  date = "2025-10-01",
  flags = ["nodejs_compat", "enable_request_signal"],
  origin,
}) => `using Workerd = import "/workerd/workerd.capnp";
  const config :Workerd.Config = (
    sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "main")],
    services = [
      (name = "out", ${origin ? `external = (address = "127.0.0.1:${origin}", http = ())` : "network = (allow = [])"}),
      (name = "main", worker = (
        modules = [(name = "main.js", esModule = embed "main.js")],
        globalOutbound = "out",
        compatibilityDate = "${date}",
        compatibilityFlags = ${JSON.stringify(flags)},
      )),
    ],
  );`;

const REQUIRE = `import { createRequire } from "node:module";
  const require = createRequire(import.meta.url);`;

/**
 * Gives the server's `port` and `url`, and `output`, which fills with what else it prints.
 * @param options `setup` is code to run first. `server` and `worker` are settings for Node and workerd.
 */
export async function serve(t, runtime, app, { setup = "", server = {}, worker = {} } = {}) {
  const { binary, args, listen } = SERVERS[runtime];
  const cwd = mkdtempSync(join(tmpdir(), "keepctx-serve-"));
  t.after(() => removeFolder(cwd));
  const contents = `import app from "./apps/${app}.js";
    const print = ({ port }) => console.log(JSON.stringify({ port }));
    ${listen(server)}`;
  await build({
    stdin: { contents, resolveDir: import.meta.dirname },
    alias: { keepctx: join(import.meta.dirname, "../../../dist") },
    banner: { js: (runtime === "workerd" ? "" : REQUIRE) + setup },
    bundle: true,
    external: ["cloudflare:*"],
    format: "esm",
    platform: "node",
    logLevel: "error",
    outfile: join(cwd, "main.js"),
  });
  writeFileSync(join(cwd, "package.json"), '{ "type": "module" }');
  writeFileSync(join(cwd, "config.capnp"), workerdConfig(worker));
  writeFileSync(join(cwd, "file.txt"), FILE);

  const child = spawn(binary, args, {
    cwd,
    env: { ...env, PWD: cwd },
    stdio: ["ignore", "pipe", "pipe"],
  });
  const closed = once(child, "close");
  t.after(() => (child.kill("SIGKILL"), closed));
  const output = [];
  createInterface(child.stderr).on("line", (line) => output.push(line));
  const port = await new Promise((resolve, reject) => {
    createInterface(child.stdout).on("line", (line) =>
      line.includes('"port"') ? resolve(JSON.parse(line).port) : output.push(line),
    );
    closed.then(() => reject(new Error(`The server ended:\n${output.join("\n")}`)), reject);
  });
  return { port, url: `http://127.0.0.1:${port}`, output };
}
