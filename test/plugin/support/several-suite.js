// What must hold when one build has several keepctx plugins, as when libraries ship their own.
import { describe, expect, test } from "vitest";
import { noBrowser } from "../../support/browser.js";
import { createApp, manifest, POLYFILL_APP, POLYFILL_OPTIONS } from "./apps.js";
import { OUTPUT } from "./bundlers.js";
import { createProject } from "./project.js";
import { pageWith, useBrowser } from "./vite-browser-suite.js";

const ALL = { asyncFunctions: "all" };
const SHOP = { wrappers: ["inShop"] };
const BANK = { asyncFunctions: ["inBank"] };

/** Gives the project a plugin for each of `list`. Every second one is from another copy. */
export async function withPlugins(project, list) {
  const copies = [project.plugin, (await createProject({})).plugin];
  const create = (bundler) => () => list.map((each, i) => copies[i % 2][bundler](each));
  return { ...project, plugin: new Proxy({}, { get: (_, bundler) => create(bundler) }) };
}

/** Each answer is the context after an await, and the wrapper's other arguments. */
const CALLS = `// @ts-nocheck
  // keepctx-ignore
  const first = async () => { await 0; return ctx.tryUse(); };
  import { createContext } from "keepctx";
  const ctx = createContext();
  const enter = (job, ...rest) => ctx.call("in", job).then((seen) => [seen, ...rest]);
  const inShop = enter, inBank = enter;
  export const seen = Promise.all([
    inShop(async () => { await 0; return ctx.tryUse(); }),
    inBank(async () => { await 0; return ctx.tryUse(); }),
    enter(async () => { await 0; return ctx.tryUse(); }),
    inShop(/* keepctx-ignore */ async () => { await 0; return ctx.tryUse(); }),
    inShop(first),
  ]);`;

const answers = (hasAll) => [["in"], ["in", 1], [hasAll ? "in" : null], [null], [null]];

export function testSeveral(buildWith, { compilesTypeScript = true } = {}) {
  const file = compilesTypeScript ? "calls.ts" : "calls.js";
  const build = async (project, list, settings) =>
    buildWith(await withPlugins(project, list), settings);

  test.each([[[SHOP, BANK]], [[BANK, SHOP, BANK]], [[ALL, BANK, SHOP]], [[BANK, ALL]]])(
    "every plugin of %j applies",
    async (list) => {
      const project = await createApp({ "app.js": `export * from "./${file}";`, [file]: CALLS });
      expect(await build(project, list)).toEqual([]);
      expect(await project.run(OUTPUT)).toEqual(answers(list.includes(ALL)));
    },
  );

  const OUT_OF_REACH = {
    "task.js": `import { withAsyncContext } from "keepctx"; import { load } from "./lib/load.js";
      export const task = withAsyncContext(load);`,
    "lib/load.js": "export const load = async () => await 0;",
  };

  test("a warning comes once", async () => {
    const warnings = await build(await createApp(OUT_OF_REACH), [{}, SHOP, {}]);
    expect(warnings).toEqual([expect.stringContaining("task.js:2:44")]);
  });

  test.each([
    [{}, 0],
    [{ exclude: /node_modules/ }, 0],
    [{ include: ["task.js", "lib"] }, 0],
    [{ exclude: "lib" }, 1],
    [{ include: "task.js" }, 1],
    [{ transformInclude: (id) => !id.includes("load") }, 1],
  ])('beside "all" with %o, a function out of reach draws %i warnings', async (filter, count) => {
    const warnings = await build(await createApp(OUT_OF_REACH), [{}, { ...ALL, ...filter }]);
    expect(warnings).toHaveLength(count);
  });

  test('beside a filtered "all", a function in an unknown file draws the warning', async () => {
    const project = await createApp({
      ...OUT_OF_REACH,
      "package.json": JSON.stringify({ type: "module", imports: { "#load": "./lib/load.js" } }),
      "task.js": OUT_OF_REACH["task.js"].replace("./lib/load.js", "#load"),
    });
    expect(await build(project, [{}, { ...ALL, exclude: "lib" }])).toHaveLength(1);
  });

  test("two polyfills give Node's answers", async () => {
    const project = await createProject(POLYFILL_APP);
    project.write({ "built.js": POLYFILL_APP["print.js"].replace("main.js", OUTPUT) });
    const list = [{ ...SHOP, polyfill: true }, POLYFILL_OPTIONS];
    expect(await build(project, list, { browser: true })).toEqual([]);
    expect(await project.run("built.js")).toEqual(await project.run("print.js"));
  });

  testWrappers(buildWith);
}

export function testWrappers(build) {
  test("wrappers adds to the default list, and changes no call", async () => {
    const project = await createApp({
      "app.js": `
        import { createContext } from "keepctx";
        const ctx = createContext();
        const defineThing = (setup, options = {}) => ctx.call(options, setup);
        // As in Dexie, the last argument is the function.
        const db = { transaction: (mode, ...rest) => ctx.call(mode, rest.pop()) };
        export const seen = Promise.all([
          defineThing(async () => { await 0; return ctx.tryUse(); }),
          db.transaction("rw", "friends", async () => { await 0; return ctx.tryUse(); }),
          ctx.callAsync("default", async () => { await 0; return ctx.tryUse(); }),
        ]);`,
    });
    const options = { wrappers: ["defineThing", "transaction"] };
    expect(await build(project, { options })).toEqual([]);
    expect(await project.run(OUTPUT)).toEqual([{}, "rw", "default"]);
  });
}

export function testSeveralInBrowser(vite) {
  describe.skipIf(noBrowser)("several plugins in Chromium", () => {
    test.each(Object.entries(useBrowser(vite)))(
      "%s: all apply to a page, a dependency and a worker",
      async (_, open) => {
        const project = await createProject({
          "index.html": pageWith('import "./start.js"'),
          "start.js": `
            import { seen } from "./calls.ts";
            import * as lib from "lib";
            const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
            const inWorker = new Promise((done) => (worker.onmessage = ({ data }) => done(data)));
            globalThis.answers = Promise.all([seen, lib.seen, inWorker]);`,
          "worker.js": 'import { seen } from "./calls.ts"; seen.then((all) => postMessage(all));',
          "calls.ts": CALLS,
          "node_modules/lib/package.json": manifest("lib"),
          "node_modules/lib/index.js": CALLS,
        });
        const list = [SHOP, BANK].map((options) => ({ ...options, polyfill: true }));
        expect(await open(await withPlugins(project, list))).toEqual(Array(3).fill(answers(false)));
      },
    );
  });
}

export const VITEST_PROJECT = {
  "vitest.config.js": `
    import { keepctxPlugin } from "keepctx/plugin";
    const plugins = ${JSON.stringify([ALL, BANK, SHOP])}.map((each) => keepctxPlugin.vite(each));
    export default { plugins, oxc: { target: "es2016" }, test: { globals: true } };`,
  "calls.ts": CALLS,
  "calls.test.js": `
    import { seen } from "./calls.ts";
    test("context", async () => expect(await seen).toEqual(${JSON.stringify(answers(true))}));`,
};
