// Runs a program, whose default export is its result, on Node or in a browser.
import assert from "node:assert/strict";
import { execFile, spawnSync } from "node:child_process";
import { mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { promisify } from "node:util";
import { build } from "esbuild";
import { keepctxPlugin } from "keepctx/plugin";
import { noBrowser, openScript } from "../../support/browser.js";
import { runtimes } from "../runtimes/runtimes.js";
import { removeFolder } from "../../support/folders.js";

const here = import.meta.dirname;

/** With no plugin, so Node's own `AsyncLocalStorage` gives the answer. */
export async function onNode(program) {
  const source = program.replace("export default", "globalThis.result =");
  const script = `${source};\nprocess.stdout.write(JSON.stringify(globalThis.result), () => process.exit());`;
  const args = ["--input-type=module", "--eval", script];
  // An empty environment holds no key or switch that would make an SDK send anything.
  const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: here, env: {} });
  return JSON.parse(stdout);
}

/** A program to bundle. `options` of `null` leaves the plugin out. */
export const page = (program, options = { asyncFunctions: "all", polyfill: true }) => ({
  program,
  options,
});

async function bundle({ program, options }) {
  const { outputFiles } = await build({
    stdin: { contents: program, resolveDir: here },
    absWorkingDir: here,
    bundle: true,
    format: "esm",
    write: false,
    logLevel: "error",
    plugins: options ? [keepctxPlugin.esbuild(options)] : [],
  });
  return outputFiles[0].text;
}

/** Runs in the browser. A frame for each script gives it globals of its own, at no new launch. */
async function runInFrames(scripts) {
  const outcomes = {};
  for (const [name, script] of Object.entries(scripts)) {
    const frame = Object.assign(document.createElement("iframe"), { src: "/frame" });
    await new Promise((resolve) => {
      frame.onload = resolve;
      document.documentElement.append(frame);
    });
    const inner = frame.contentWindow;
    const errors = [];
    inner.console.warn = inner.console.error = (...args) => errors.push(args.join(" "));
    inner.addEventListener("error", ({ message }) => errors.push(message));
    inner.addEventListener("unhandledrejection", ({ reason }) => errors.push(String(reason)));
    const url = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
    const module = await inner.eval(`import("${url}")`).catch((error) => errors.push(`${error}`));
    outcomes[name] = JSON.parse(JSON.stringify({ result: module.default, errors }));
    frame.remove();
  }
  return JSON.stringify(outcomes);
}

async function inChromium(suite) {
  const { page, close } = await openScript(suite, (_, response) =>
    response.writeHead(200, { "content-type": "text/plain" }).end(),
  );
  try {
    return await page.evaluate(`import("/app.js").then(({ report }) => report())`);
  } finally {
    await close();
  }
}

const { binary, run } = runtimes.Firefox;
const noFirefox = process.env.CI !== "true" && spawnSync(binary, ["--version"]).error;

async function inFirefox(suite) {
  const folder = mkdtempSync(join(tmpdir(), "keepctx-sdks-"));
  try {
    writeFileSync(join(folder, "suite.js"), suite);
    return await run(binary, folder);
  } finally {
    await removeFolder(folder);
  }
}

/**
 * Runs the named pages in one launch of each browser, and gives `check` the test and their results.
 * Fails if a page logs an error or a warning.
 */
export function inEachBrowser(title, pages, check) {
  let suite;
  async function buildSuite() {
    const scripts = {};
    for (const name in pages) scripts[name] = await bundle(pages[name]);
    return `export const report = () => (${runInFrames})(${JSON.stringify(scripts)});`;
  }
  for (const [browser, launch, isMissing] of [
    ["Chromium", inChromium, noBrowser],
    ["Firefox", inFirefox, noFirefox],
  ]) {
    const options = { skip: isMissing ? `No ${browser}` : false, timeout: 180_000 };
    test(`${title}, in ${browser}`, options, async (t) => {
      const results = JSON.parse(await launch(await (suite ??= buildSuite())));
      for (const [name, { result, errors }] of Object.entries(results)) {
        assert.deepEqual(errors, [], `${name}: ${errors}`);
        results[name] = result;
      }
      await check(t, results);
    });
  }
}
