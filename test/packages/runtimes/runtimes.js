// Each runtime is given a module that exports `report()`, and gives back the text that it returns.
import { execFile, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { promisify } from "node:util";

const TIMEOUT = 120_000;
export const env = { ...process.env, DENO_NO_UPDATE_CHECK: "1", DO_NOT_TRACK: "1", NO_COLOR: "1" };

const installed = (path) => join(import.meta.dirname, "node_modules", path);

/** A runtime that prints the report, given these arguments and these files beside `suite.js`. */
const printing = (args, files) => async (binary, cwd) => {
  for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
  const options = { cwd, env, timeout: TIMEOUT, maxBuffer: Infinity };
  return (await promisify(execFile)(binary, args, options)).stdout;
};

const MAIN = `import { report } from "./suite.js"; console.log(await report());`;

const WORKER = `import { report } from "./suite.js";
export default { test: async () => console.log(await report()) };`;

const WORKERD_CONFIG = `using Workerd = import "/workerd/workerd.capnp";
const config :Workerd.Config = (services = [(name = "main", worker = (
  modules = [
    (name = "worker.js", esModule = embed "worker.js"),
    (name = "suite.js", esModule = embed "suite.js"),
  ],
  compatibilityDate = "2025-10-01",
  compatibilityFlags = ["nodejs_compat"],
))]);`;

const PAGE = `<!doctype html><script type="module">
const body = await import("/suite.js").then(({ report }) => report()).catch(String);
fetch("/report", { method: "POST", body });
</script>`;

/** A new profile calls home. With no DNS and the test's server as its proxy, it stays on loopback. */
const firefoxPreferences = (port) => ({
  "network.dns.disabled": true,
  "network.trr.mode": 5,
  "network.proxy.type": 1,
  "network.proxy.http": "127.0.0.1",
  "network.proxy.http_port": port,
  "network.proxy.ssl": "127.0.0.1",
  "network.proxy.ssl_port": port,
  "network.proxy.allow_bypass": false,
  "network.proxy.failover_direct": false,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
});

async function runInFirefox(binary, folder) {
  let resolve, reject;
  const promise = new Promise((...settlers) => ([resolve, reject] = settlers));
  const files = new Map([
    ["/", ["text/html", PAGE]],
    ["/suite.js", ["text/javascript", readFileSync(join(folder, "suite.js"))]],
  ]);
  const server = createServer(async (request, response) => {
    if (request.url === "/report") resolve(await text(request));
    const [type, body] = files.get(request.url) ?? ["text/plain", ""];
    response.writeHead(200, { "content-type": `${type}; charset=utf-8` }).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();

  const profile = join(folder, "profile");
  const preferences = Object.entries(firefoxPreferences(port)).map(
    ([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});\n`,
  );
  mkdirSync(profile);
  writeFileSync(join(profile, "user.js"), preferences.join(""));

  const args = ["--headless", "--no-remote", "--profile", profile, `http://127.0.0.1:${port}/`];
  const options = { env: { ...env, HOME: folder }, stdio: "ignore", timeout: TIMEOUT };
  const firefox = spawn(binary, args, options);
  const exited = once(firefox, "exit");
  exited.then(() => reject(new Error("Firefox ended without a report.")), reject);
  try {
    return await promise;
  } finally {
    firefox.kill();
    server.close();
    await exited;
  }
}

export const runtimes = {
  Firefox: { binary: process.env.FIREFOX_PATH || "firefox-esr", run: runInFirefox },
  Bun: {
    binary: installed("@oven/bun-linux-x64/bin/bun"),
    run: printing(["--no-install", "main.js"], { "main.js": MAIN }),
    hasStorage: true,
  },
  Deno: {
    binary: installed("@deno/linux-x64-glibc/deno"),
    run: printing(["run", "--no-remote", "main.js"], { "main.js": MAIN }),
    hasStorage: true,
  },
  workerd: {
    binary: installed("@cloudflare/workerd-linux-64/bin/workerd"),
    run: printing(["test", "config.capnp"], {
      "config.capnp": WORKERD_CONFIG,
      "worker.js": WORKER,
    }),
    hasStorage: true,
  },
};

export const versionOf = (binary) =>
  execFileSync(binary, ["--version"], { env, encoding: "utf8" }).split("\n")[0];
