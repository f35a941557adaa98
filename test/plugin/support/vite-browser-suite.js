// Vite's dev server and its build of a page, in Chromium. `vite` is the version to test.
import { statSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { launchBrowser, noBrowser } from "../../support/browser.js";
import * as apps from "./apps.js";
import { PROBED, PROBING_APP } from "./probes-suite.js";
import { createProject } from "./project.js";

const { createStrictApp, KEPT, LOST, manifest, POLYFILL_APP, POLYFILL_OPTIONS } = apps;

export const pageWith = (script) =>
  `<link rel="icon" href="data:,"><script type="module">${script}</script>`;

/** Gives functions that open a project's page, and give its `globalThis.answers`. */
export function useBrowser(vite) {
  let browser;
  beforeAll(async () => void (browser = await launchBrowser()));
  afterAll(() => browser.close());

  async function visit(server) {
    const page = await browser.newPage();
    const problems = [];
    page.on("pageerror", (error) => problems.push(error.message));
    page.on("console", (message) => {
      if (["warning", "error"].includes(message.type())) problems.push(message.text());
    });
    try {
      await page.goto(server.resolvedUrls.local[0]);
      const answers = await page.evaluate("globalThis.answers");
      expect(problems).toEqual([]);
      return answers;
    } finally {
      await page.close();
      await server.close();
    }
  }

  const address = { host: "127.0.0.1", port: 0 };
  const configFor = (project, options, plugins = []) => ({
    root: project.root,
    configFile: false,
    logLevel: "error",
    plugins: [project.plugin.vite(options), ...plugins],
    server: { ...address, watch: null },
    preview: address,
  });

  return {
    dev: async (...args) => visit(await (await vite.createServer(configFor(...args))).listen()),
    async build(...args) {
      await vite.build(configFor(...args));
      return visit(await vite.preview(configFor(...args)));
    },
  };
}

export function testInBrowser(vite) {
  describe.skipIf(noBrowser)("in Chromium", () => {
    const modes = useBrowser(vite);
    const SHOW_SEEN = pageWith('import { seen } from "./app.js"; globalThis.answers = seen;');

    test.each(["npm", "pnpm alias", "outside the project"])(
      "the dev server keeps context in a pre-bundled dependency, installed by %s",
      async (layout) => {
        const project = await createStrictApp(layout);
        project.write({ "index.html": SHOW_SEEN });
        expect(await modes.dev(project)).toEqual(KEPT);
        expect(project.read("node_modules/.vite/deps/lib.js")).toContain(".resume(");
      },
    );

    test("the dev server pre-bundles once, also across a restart", async () => {
      const project = await createStrictApp("npm");
      project.write({ "index.html": SHOW_SEEN });
      const bundledAt = async () => {
        await modes.dev(project);
        return statSync(project.path("node_modules/.vite/deps/_metadata.json")).mtimeMs;
      };
      expect(await bundledAt()).toBe(await bundledAt());
    });

    test("a change of options renews the pre-bundled dependencies", async () => {
      const project = await createProject({
        "index.html": SHOW_SEEN,
        "app.js": apps.interleave("keepctx", "lib"),
        "node_modules/lib/package.json": manifest("lib"),
        "node_modules/lib/index.js": apps.TASK,
      });
      const excluding = (exclude) => modes.dev(project, { asyncFunctions: "all", exclude });
      expect(await excluding(/node_modules.lib/)).toEqual(LOST);
      expect(await excluding(/node_modules.other/)).toEqual(KEPT);
    });

    describe.each(Object.entries(modes))("%s", (_, open) => {
      test.each(["npm", "pnpm alias"])("gives Node's answers, installed by %s", async (layout) => {
        const project = await createProject(POLYFILL_APP, layout);
        const inNode = await project.run("print.js");
        expect(inNode[0]).toContainEqual([1, -1]);
        expect(await open(project, POLYFILL_OPTIONS)).toEqual(inNode);
      });

      test("answers probes, in dependencies too", async () => {
        const project = await createProject({
          ...PROBING_APP,
          "index.html": pageWith('import "./main.js"'),
        });
        expect(await open(project, POLYFILL_OPTIONS)).toEqual(PROBED);
      });

      test("a worker gives Node's answers too", async () => {
        const project = await createProject({
          "index.html": pageWith('import "./start.js"'),
          "start.js": `
            const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
            globalThis.answers = new Promise((done) => (worker.onmessage = ({ data }) => done(data)));`,
          "worker.js": `
            import { AsyncLocalStorage } from "node:async_hooks";
            const storage = new AsyncLocalStorage();
            storage.run("a", async () => {
              await 0;
              setTimeout(() => postMessage([storage.getStore()]));
            });`,
        });
        expect(await open(project, POLYFILL_OPTIONS)).toEqual(["a"]);
      });

      test("asyncContext works with no warning, in an inline script", async () => {
        const project = await createProject({
          "index.html": pageWith(`
            import { createContext } from "keepctx";
            const ctx = createContext({ asyncContext: true });
            async function task() {
              await 0;
              return new Promise((resolve) => setTimeout(() => resolve(ctx.tryUse())));
            }
            globalThis.answers = Promise.all([ctx.call("a", task), task(), ctx.call("b", task)]);`),
        });
        expect(await open(project, POLYFILL_OPTIONS)).toEqual(["a", null, "b"]);
      });
    });
  });
}
