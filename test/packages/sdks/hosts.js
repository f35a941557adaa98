// Runs a program, whose default export is its result, in Chromium or on Node.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { build } from "esbuild";
import { keepctxPlugin } from "../../../dist/plugin.js";
import { openScript } from "../../support/browser.js";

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

/** Fails if the page logs an error or a warning. `options` of `null` leaves the plugin out. */
export async function inChromium(program, options = { asyncFunctions: "all", polyfill: true }) {
  const { outputFiles } = await build({
    stdin: { contents: program.replace("export default", "globalThis.result ="), resolveDir: here },
    absWorkingDir: here,
    bundle: true,
    format: "esm",
    write: false,
    logLevel: "error",
    plugins: options ? [keepctxPlugin.esbuild(options)] : [],
  });
  const { page, errors, close } = await openScript(outputFiles[0].text);
  try {
    globalThis.result = await page
      .waitForFunction(() => JSON.stringify(globalThis.result))
      .finally(() => assert.deepEqual(errors, []));
    return JSON.parse(await result.jsonValue());
  } finally {
    await close();
  }
}
