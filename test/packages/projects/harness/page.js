import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { launchBrowser } from "../../../support/browser.js";
import { PATIENCE, until } from "./command.js";
import { REPORT } from "./probe.js";

let browser;

export const closeBrowser = async () => (await browser)?.close();

/** A tab with storage and a cache of its own. Its errors and warnings go to `say`. */
export async function openPage(url, say) {
  browser ??= launchBrowser(["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]);
  const page = await (await browser).newPage();
  let uncaught;
  page.on("pageerror", (error) => {
    uncaught ??= { error, at: Date.now() };
    say(`Uncaught ${error.message}`);
  });
  page.on("console", (message) => {
    const isProblem = ["warning", "error"].includes(message.type());
    if (isProblem && !message.location().url.endsWith("/favicon.ico")) say(message.text());
  });
  let isConnected = false;
  page.on("websocket", (socket) => socket.on("framereceived", () => (isConnected = true)));
  await page.goto(url, { timeout: PATIENCE });

  // It throws while the page reloads.
  const read = () => page.evaluate("document.body.innerText").catch(() => "");

  return {
    /** Gives the text, once it holds `words` and that many reports. */
    text: (reports, words = "") =>
      until(async () => {
        const text = await read();
        if (text.includes(words) && (text.match(REPORT)?.length ?? 0) >= reports) return { text };
        // A page that threw seldom gets further.
        if (uncaught && Date.now() - uncaught.at > PATIENCE / 10) throw uncaught.error;
      }, `${reports} reports and "${words}" in ${url}`).then(({ text }) => text),
    connected: () => until(() => isConnected, "the dev server's socket"),
    evaluate: (script) => page.evaluate(script),
    close: () => page.close(),
  };
}

const TYPES = {
  ".css": "text/css",
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".mjs": "text/javascript",
  ".svg": "image/svg+xml",
};

export async function serveFolder(folder) {
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, "http://127.0.0.1");
    const file = join(folder, pathname.replace(/\/$/, "/index.html"));
    const body = await readFile(file).catch(() => undefined);
    const type = TYPES[extname(file)] ?? "application/octet-stream";
    response.writeHead(body ? 200 : 404, { "content-type": type }).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${server.address().port}/`,
    close: () => server.close().closeAllConnections(),
  };
}
