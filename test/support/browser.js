// Chromium under Playwright, for tests and benchmarks. It needs no test runner, so any package can
// import it. To run a script in all three engines, use engines/index.js.
import { createServer } from "node:http";
import { chromium } from "playwright-core";
import { findExecutable } from "./executables.js";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
const NOT_FOUND = "No Chromium found: put it on PATH, or set CHROMIUM_PATH.";

const executablePath = process.env.CHROMIUM_PATH || findExecutable(...NAMES);

/** For `describe.skipIf(noBrowser)`. It is never true in CI, where a missing browser is a failure. */
export const noBrowser = !executablePath;

if (noBrowser) {
  if (process.env.CI === "true") throw new Error(NOT_FOUND);
  // A runner may hide the console of a file whose tests are all skipped.
  process.stderr.write(`Skipping the browser tests. ${NOT_FOUND}\n`);
}

/** Gives a Playwright `Browser`, which the caller closes. */
export function launchBrowser(args = []) {
  if (noBrowser) throw new Error(NOT_FOUND);
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic", ...args] });
}

/**
 * Opens a page that has run `script` as a module, served from loopback, and gives `{ page, errors,
 * close }`. `errors` collects uncaught errors and warnings. `handle` answers any other request.
 */
export async function openScript(script, handle = (_, response) => response.writeHead(404).end()) {
  const html = `<!doctype html><link rel="icon" href="data:,"><script type="module" src="/app.js"></script>`;
  const files = new Map([
    ["/", ["text/html", html]],
    ["/app.js", ["text/javascript", script]],
  ]);
  const browser = await launchBrowser();
  const server = createServer((request, response) => {
    if (!files.has(request.url)) return handle(request, response);
    const [type, body] = files.get(request.url);
    response.writeHead(200, { "content-type": `${type}; charset=utf-8` }).end(body);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));

  const page = await browser.newPage();
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("console", (message) => {
    if (["warning", "error"].includes(message.type())) errors.push(message.text());
  });
  await page.goto(`http://127.0.0.1:${server.address().port}/`);

  const close = async () => {
    await browser.close();
    server.close();
  };
  return { page, errors, close };
}
