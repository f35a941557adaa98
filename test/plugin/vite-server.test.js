import { join } from "node:path";
import { build, createServer } from "vite";
import { describe, expect, onTestFinished, test } from "vitest";
import { createStrictApp, KEPT, LAYOUT_NAMES, POLYFILL_OPTIONS } from "./support/apps.js";
import { createProject, repository, runNode } from "./support/project.js";

const configFor = (project, config) => ({
  root: project.root,
  configFile: false,
  logLevel: "error",
  plugins: [project.plugin.vite()],
  ssr: { noExternal: ["lib"] },
  ...config,
});

async function startServer(project, config) {
  const options = { middlewareMode: true, ws: false, watch: null };
  const server = await createServer(configFor(project, { ...config, server: options }));
  onTestFinished(async () => {
    // Closed during its scan, Vite still pre-bundles, into a project that is being removed.
    const optimizer = server.environments.client.depsOptimizer;
    await optimizer.scanProcessing;
    await Promise.all(optimizer.metadata.depInfoList.map(({ processing }) => processing));
    await server.close();
  });
  return server;
}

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
    await build(configFor(project, { build: { ssr: "main.js" } }));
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

test("the dev server sends the polyfill's import below a module's directives", async () => {
  const project = await createProject({ "a.ts": '"use client";\nexport default 1 as number;' });
  const server = await startServer(project, { plugins: [project.plugin.vite(POLYFILL_OPTIONS)] });
  const { code } = await server.transformRequest("/a.ts");
  expect(code).toMatch(/^"use client";\s*import ?"[^"]*globals\.js/);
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
