import { join } from "node:path";
import { build } from "esbuild";
import { keepctxPlugin } from "../../../dist/plugin.js";
import { openScript } from "../../support/browser.js";

const dist = join(import.meta.dirname, "../../../dist");
const alias = {
  keepctx: join(dist, "index.js"),
  "keepctx/async-hooks": join(dist, "async-hooks.js"),
  "keepctx/async-context": join(dist, "async-context.js"),
  "keepctx/emitter": join(dist, "emitter.js"),
  "keepctx/polyfill": join(dist, "polyfill.js"),
};

/** Bundles an entry for a browser. With no `options`, the plugin is left out. */
export async function bundle(contents, options) {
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
  });
  return outputFiles[0].text;
}

/** Gives `run`, which opens a script in a page with storage of its own and gives what it reports. */
export async function openBrowser() {
  const scripts = [];
  const { page: first, close } = await openScript("", (request, response) => {
    const [, index, isScript] = request.url.match(/^\/(\d+)(\.js)?$/) ?? [];
    response.setHeader("content-type", `text/${isScript ? "javascript" : "html"}; charset=utf-8`);
    response.end(
      isScript
        ? scripts[index]
        : `<!doctype html><script type="module" src="/${index}.js"></script>`,
    );
  });

  // The page reports by itself, since `evaluate` would add promises and timers of its own.
  async function run(script, prepare) {
    const page = await first.context().browser().newPage();
    const errors = [];
    page.on("pageerror", (error) => errors.push(error.message));
    try {
      await prepare?.(page);
      const [report] = await Promise.all([
        page.waitForEvent("console", (message) => message.type() === "info"),
        page.goto(first.url() + (scripts.push(script) - 1)),
      ]);
      return { ...JSON.parse(report.text()), errors };
    } catch (cause) {
      throw new Error(`The page did not report. Its errors: ${errors}`, { cause });
    } finally {
      await page.close();
    }
  }
  return { run, close };
}
