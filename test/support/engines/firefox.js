// Playwright drives only its own build of Firefox. Any build speaks Marionette, which is WebDriver's
// commands as JSON on a socket.
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createConnection } from "node:net";
import { join } from "node:path";
import { findExecutable } from "../executables.js";
import { serve } from "./loopback.js";
import { createHome, startProgram } from "./program.js";

const binary = process.env.FIREFOX_PATH || findExecutable("firefox-esr", "firefox");
const DENY = 2;

const preferences = (proxyPort) => ({
  "marionette.port": 0,
  // This gives `TestUtils.gc()`.
  "dom.testing.testutils.enabled": true,
  "permissions.default.geo": DENY,
  "permissions.default.desktop-notification": DENY,
  // A new profile calls home. With no DNS and a proxy that refuses, it stays on loopback.
  "network.dns.disabled": true,
  "network.trr.mode": 5,
  "network.proxy.type": 1,
  "network.proxy.http": "127.0.0.1",
  "network.proxy.http_port": proxyPort,
  "network.proxy.ssl": "127.0.0.1",
  "network.proxy.ssl_port": proxyPort,
  "network.proxy.allow_bypass": false,
  "network.proxy.failover_direct": false,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
});

/** Each message is its length in bytes, a colon, and JSON. */
async function* messagesOf(socket) {
  let unread = Buffer.alloc(0);
  for await (const chunk of socket) {
    unread = Buffer.concat([unread, chunk]);
    for (let colon; (colon = unread.indexOf(":")) > 0;) {
      const end = colon + 1 + Number(unread.subarray(0, colon));
      if (end > unread.length) break;
      yield JSON.parse(unread.subarray(colon + 1, end));
      unread = unread.subarray(end);
    }
  }
  throw new Error("Firefox has closed.");
}

/** Gives a function that sends a command. Answers come in the order of the commands. */
async function connect(profile) {
  const port = Number(readFileSync(join(profile, "MarionetteActivePort"), "utf8"));
  const socket = createConnection(port, "127.0.0.1");
  await once(socket, "connect");
  const messages = messagesOf(socket);
  await messages.next();
  let lastId = 0;
  return async (command, parameters) => {
    const message = JSON.stringify([0, ++lastId, `WebDriver:${command}`, parameters]);
    socket.write(`${Buffer.byteLength(message)}:${message}`);
    const [, , error, result] = (await messages.next()).value;
    if (error) throw new Error(`Firefox failed at ${command}: ${error.message}`);
    return result.value;
  };
}

async function start() {
  const home = createHome();
  const proxy = await serve((_, response) => response.writeHead(403).end());
  const lines = Object.entries(preferences(proxy.port)).map(
    ([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});\n`,
  );
  writeFileSync(join(home, "user.js"), lines.join(""));
  const { connection: send, stop } = await startProgram(
    [binary, "--headless", "--no-remote", "--marionette", "--profile", home],
    { home, connect: () => connect(home) },
  ).catch((error) => proxy.close().then(() => Promise.reject(error)));
  await send("NewSession", { timeouts: { script: 300_000 } });
  return {
    goto: (url) => send("Navigate", { url }),
    // The driver's own scripts have other globals than the page.
    evaluate: (expression) =>
      send("ExecuteScript", { script: "return window.eval(arguments[0])", args: [expression] }),
    close: () => stop().finally(proxy.close),
  };
}

export const firefox = {
  name: "Firefox",
  missing: !binary && "No Firefox: put it on PATH, or set FIREFOX_PATH.",
  start,
};
