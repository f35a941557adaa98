import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { keepctxPlugin } from "../../dist/plugin.js";
import { openScript } from "../../test/support/browser.js";
import { useAllCores, useFirstCore } from "./cores.js";

const pathTo = (path) => fileURLToPath(new URL(path, import.meta.url));

const transformed = (library, helperModule) => ({
  alias: { library: pathTo(`../pages/libraries/${library}.js`) },
  plugins: [keepctxPlugin.esbuild({ asyncFunctions: "all", helperModule })],
});

/** What each library asks of the bundler. `library` gives workloads `run` and `use`. */
const BUNDLING = {
  bare: { alias: { library: pathTo("../pages/libraries/bare.js") } },
  keepctx: transformed("keepctx-polyfill"),
  "keepctx, no polyfill": transformed("keepctx"),
  "keepctx, listening": transformed("keepctx-listening"),
  "keepctx, hook disabled": transformed("keepctx-hooks"),
  "one variable": transformed("one-variable", "library"),
  // zone.js cannot follow a native await.
  "zone.js": {
    alias: { library: pathTo("../pages/libraries/zone.js") },
    supported: { "async-await": false },
  },
};

async function bundle(library, workload) {
  const { outputFiles } = await build({
    ...BUNDLING[library],
    stdin: {
      contents: `import task from "./${workload}.js"; import { race } from "./race.js"; race(task);`,
      resolveDir: pathTo("../pages"),
    },
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
  });
  return outputFiles[0].text;
}

/**
 * A workload in bench/pages, in a Chromium of its own. Its cost is nanoseconds for each step.
 * @returns {import("./compare.js").Subject}
 */
export const inPage =
  (library, workload, { tasks, steps }) =>
  async () => {
    const script = await bundle(library, workload);
    useFirstCore();
    const { page, errors, close } = await openScript(script).finally(() => useAllCores());
    // Playwright's own `evaluate` would run more script, on promises that are patched.
    const session = await page.context().newCDPSession(page);
    await session.send("Performance.enable");

    const evaluate = async (expression) => {
      const reply = await session.send("Runtime.evaluate", { expression });
      assert.equal(reply.exceptionDetails?.exception.description, undefined);
      return reply.result.value;
    };
    /** The main thread's processor time, in seconds. A page's own clock is coarse and never stops. */
    const now = async () => {
      const { metrics } = await session.send("Performance.getMetrics");
      return metrics.find(({ name }) => name === "ThreadTime").value;
    };

    return {
      async measure() {
        await evaluate(`race.lineUp(${tasks}, ${steps / tasks})`);
        const startedAt = await now();
        // A race is all microtasks, so it is over before the page answers again.
        await evaluate("race.go()");
        const elapsed = (await now()) - startedAt;
        assert.deepEqual(errors, []);
        assert.equal(await evaluate("race.right"), steps, `${library} lost steps in ${workload}.`);
        return (elapsed * 1e9) / steps;
      },
      stop: close,
    };
  };
