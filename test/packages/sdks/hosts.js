// Runs a program, whose default export is its result, on Node or in a browser.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { after, before, describe } from "node:test";
import { promisify } from "node:util";
import { build } from "esbuild";
import { keepctxPlugin } from "keepctx/plugin";
import { engines } from "../../support/engines/index.js";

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

const WEB = { asyncFunctions: "all", polyfill: true };

/** Bundles a program for a page. A `plugin` of `null` leaves keepctx's out. */
export async function bundle(program, { plugin = WEB, plugins = [], ...options } = {}) {
  const { outputFiles } = await build({
    stdin: { contents: program, resolveDir: here },
    absWorkingDir: here,
    bundle: true,
    format: "esm",
    write: false,
    logLevel: "error",
    plugins: plugin ? [keepctxPlugin.esbuild(plugin), ...plugins] : plugins,
    ...options,
  });
  return outputFiles[0].text;
}

/**
 * Declares tests once for each engine. `declare` is given a function that runs a script and gives
 * its result, and fails if the page logs an error or a warning. `browser.run` gives those too.
 */
export function inEachEngine(declare) {
  for (const [index, { name, skip, launch }] of engines.entries()) {
    describe(`in ${name}`, { skip }, () => {
      const browser = { index };
      before(async () => Object.assign(browser, await launch()));
      after(() => browser.close());
      async function run(script, options) {
        const { result, errors } = await browser.run(script, options);
        assert.deepEqual(errors, []);
        return result;
      }
      declare(run, browser);
    });
  }
}
