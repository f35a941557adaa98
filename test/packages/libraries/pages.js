import { join } from "node:path";
import { after, describe } from "node:test";
import { build } from "esbuild";
import { keepctxPlugin } from "../../../dist/plugin.js";
import { engines } from "../../support/engines/index.js";

const dist = join(import.meta.dirname, "../../../dist");
const alias = {
  keepctx: join(dist, "index.js"),
  "keepctx/async-hooks": join(dist, "async-hooks.js"),
  "keepctx/async-context": join(dist, "async-context.js"),
  "keepctx/emitter": join(dist, "emitter.js"),
  "keepctx/polyfill": join(dist, "polyfill.js"),
};

/** Bundles an entry for a browser. With no `options`, the plugin is left out. */
export async function bundle(contents, options, esbuildOptions) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: import.meta.dirname },
    bundle: true,
    format: "esm",
    write: false,
    logLevel: "error",
    alias,
    // Fake timers ask for these only in Node.
    external: ["util", "timers", "timers/promises"],
    define: { "process.env.NODE_ENV": '"production"' },
    plugins: options ? [keepctxPlugin.esbuild(options)] : [],
    ...esbuildOptions,
  });
  return outputFiles[0].text;
}

/** All of the test files run in one process, and share these. */
const browsers = new Map();
after(() => Promise.all([...browsers.values()].map(async (browser) => (await browser).close())));

/** Calls `define(run, engine)` in a suite for each engine. `run` is that of engines/index.js. */
export function inEachEngine(title, define) {
  for (const { name, skip, launch } of engines) {
    async function run(script, options) {
      if (!browsers.has(name)) browsers.set(name, launch());
      return (await browsers.get(name)).run(await script, options);
    }
    describe(`${title} in ${name}`, { skip }, () => define(run, name));
  }
}

/** The options of a page that has `keepctx/polyfill` by hand. */
export const ALL = { asyncFunctions: "all" };
