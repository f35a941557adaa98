import { join } from "node:path";
import * as vite from "vite";
import { describe, expect, test } from "vitest";
import { noBrowser } from "../../support/browser.js";
import { createApp, createStrictApp, KEPT, LAYOUT_NAMES, LOST, TASK } from "../support/apps.js";
import { POLYFILL_APP, POLYFILL_OPTIONS } from "../support/apps.js";
import { testBuilds } from "../support/build-suite.js";
import { OUTPUT, viteWith } from "../support/bundlers.js";
import { createProject, repository, runNode } from "../support/project.js";
import { testInBrowser, useBrowser } from "../support/vite-browser-suite.js";
import { configFor, startServer } from "../support/vite-server.js";
import { testWholeProgram } from "../support/whole-program-suite.js";

testBuilds(viteWith(vite));

test("leaves styles, data and ?raw imports alone", async () => {
  const project = await createApp({
    "task.js": TASK,
    "task.css": "/* callAsync(async */ p { color: red }",
    "task.json": JSON.stringify(TASK),
    "main.js": `
        import raw from "./task.js?raw";
        import json from "./task.json";
        import css from "./task.css?inline";
        console.log(JSON.stringify([raw, json, css]));`,
  });
  await viteWith(vite)(project);
  expect(await project.run(OUTPUT)).toEqual([TASK, TASK, expect.stringContaining("red")]);
});

test("says what to list in place of keepctxPlugin itself", async () => {
  const project = await createApp({ "task.js": TASK });
  const building = viteWith(vite)(project, { plugins: [project.plugin] });
  await expect(building).rejects.toThrow("List keepctxPlugin.vite()");
});

test("transforms a virtual module", async () => {
  const virtual = {
    name: "virtual",
    resolveId: (id) => (id === "virtual:task" ? "\0task" : null),
    load: (id) => (id === "\0task" ? TASK : null),
  };
  const project = await createApp({}, "virtual:task");
  await viteWith(vite)(project, { plugins: [virtual] });
  expect(await project.run(OUTPUT)).toEqual(KEPT);
});

test("serves a function that loads a module with no throw for a debugger to stop at", async () => {
  const project = await createApp({
    "task.js": `export const load = async () => (await import("./lazy.js")).default;`,
    "lazy.js": "export default 1;",
  });
  const server = await startServer(project, {
    plugins: [project.plugin.vite({ asyncFunctions: "all" })],
  });
  const { code } = await server.transformRequest("/task.js");
  expect(code).toContain(".suspend(");
  expect(code).not.toContain("throw");
});

testWholeProgram(viteWith(vite));
testInBrowser(vite);

const runVitest = ({ root }) =>
  runNode([join(repository, "node_modules/vitest/vitest.mjs"), "run"], root);

describe.each(Object.entries(LAYOUT_NAMES))("installed by %s", (layout, name) => {
  test("the dev server runs SSR modules", async () => {
    const project = await createStrictApp(layout);
    const server = await startServer(project);
    const { seen } = await server.environments.ssr.runner.import("/app.js");
    expect(await seen).toEqual(KEPT);
  });

  test(`an SSR build externalises ${name}`, async () => {
    const project = await createStrictApp(layout);
    await vite.build(configFor(project, { build: { ssr: "main.js" } }));
    expect(await project.run("dist/main.js")).toEqual(KEPT);
    expect(project.read("dist/main.js")).toContain(`from "${name}"`);
    expect(project.read("dist/main.js")).not.toContain("keepctx.v1");
  });

  test("vitest runs a project's tests", async () => {
    const project = await createStrictApp(layout);
    project.write({
      "vitest.config.js": `
        import { unctxPlugin } from "${name}/plugin";
        export default {
          plugins: [unctxPlugin.vite()],
          test: { globals: true, server: { deps: { inline: ["lib"] } } },
        };`,
      "app.test.js": `
        import { seen } from "./app.js";
        test("context", async () => expect(await seen).toEqual(${JSON.stringify(KEPT)}));`,
    });
    expect(await runVitest(project)).toMatch(/Tests +1 passed/);
  });
});

test.each(["ssr", "client"])(
  "polyfill leaves vitest's %s environment, in Node, alone",
  async (name) => {
    const project = await createProject({
      "vitest.config.js": `
      import { keepctxPlugin } from "keepctx/plugin";
      export default {
        plugins: [keepctxPlugin.vite(${JSON.stringify(POLYFILL_OPTIONS)})],
        test: { globals: true, environment: "./environment.js" },
      };`,
      "environment.js": `export default { name: "bare", viteEnvironment: "${name}", setup: () => ({ teardown() {} }) };`,
      "app.test.js": `
      import { AsyncLocalStorage } from "node:async_hooks";
      test("Node's own", () => {
        expect(AsyncLocalStorage).toBe(process.getBuiltinModule("async_hooks").AsyncLocalStorage);
        expect(Symbol.for("keepctx.v1") in globalThis).toBe(false);
      });`,
    });
    expect(await runVitest(project)).toMatch(/Tests +1 passed/);
  },
);

test("vitest hoists rewritten functions, and mocks keepctx", async () => {
  const usesMock = (mock) => `
    import { createContext } from "keepctx";
    import { load } from "./load.js";
    ${mock};
    test("mocked", async () => expect([vi.isMockFunction(createContext), await load()]).toEqual([true, 1]));`;
  const project = await createProject({
    "vitest.config.js": `
      import { keepctxPlugin } from "keepctx/plugin";
      export default { plugins: [keepctxPlugin.vite({ asyncFunctions: "all" })], test: { globals: true } };`,
    "load.js": `export const load = async () => await 1;`,
    "hoisted.test.js": `
      import { load } from "./load.js";
      const { n } = await vi.hoisted(async () => ({ n: await 2 }));
      vi.mock("./load.js", async (original) => ({ ...(await original()), load: () => n }));
      test("hoisted", () => expect(load()).toBe(2));`,
    "automatic.test.js": usesMock(`vi.mock("keepctx")`),
    "factory.test.js": usesMock(
      `vi.mock("keepctx", async () => ({ createContext: await vi.fn() }))`,
    ),
  });
  expect(await runVitest(project)).toMatch(/Tests +3 passed/);
});

/** Each way to give plugins to the environment `name` alone. */
describe.each([
  [
    "perEnvironmentPlugin",
    (name, plugins) => vite.perEnvironmentPlugin("only", (each) => each.name === name && plugins),
  ],
  [
    "applyToEnvironment",
    (name, plugins) =>
      [plugins]
        .flat()
        .map((plugin) => ({ ...plugin, applyToEnvironment: (each) => each.name === name })),
  ],
])("for one environment, by %s", (_, onlyFor) => {
  const limitedTo = (name, project) => ({
    ...project,
    plugin: { vite: (options) => onlyFor(name, project.plugin.vite(options)) },
  });

  test.each([
    ["ssr", KEPT],
    ["client", LOST],
  ])("given to %s, it leaves the server with %j", async (name, seen) => {
    const project = limitedTo(name, await createApp({ "task.ts": TASK }, "./task.ts"));
    // The target calls for the early pass.
    const config = { oxc: { target: "es2016" } };
    const server = await startServer(project, config);
    expect(await (await server.environments.ssr.runner.import("/app.js")).seen).toEqual(seen);
    await viteWith(vite)(project, { config });
    expect(await project.run(OUTPUT)).toEqual(seen);
  });

  describe.skipIf(noBrowser)("in Chromium", () => {
    test.each(Object.entries(useBrowser(vite)))("%s gives Node's answers", async (_, open) => {
      const project = limitedTo("client", await createProject(POLYFILL_APP));
      expect(await open(project, POLYFILL_OPTIONS)).toEqual(await project.run("print.js"));
    });
  });
});
