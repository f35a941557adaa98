import { transformSync } from "esbuild";
import * as vite from "vite";
import { describe, expect, test } from "vitest";
import { createApp, KEPT, LOST, TASK } from "../support/apps.js";
import { OUTPUT, rolldown, rollup, viteWith } from "../support/bundlers.js";
import { expectToGoFirst } from "../support/lowered-suite.js";
import { withPlugins } from "../support/several-suite.js";
import { startServer } from "../support/vite-server.js";

const lower = (code, sourcefile) =>
  sourcefile.endsWith("task.js")
    ? transformSync(code, { target: "es2016", sourcemap: true, sourcefile })
    : null;

const legacy = { name: "legacy", transform: lower };

describe.each([
  ["Vite", viteWith(vite)],
  ["Rollup", rollup],
  ["Rolldown", rolldown],
])("%s", (_, build) => {
  test.each([
    ["a function", legacy],
    ["an object", { name: "legacy", transform: { handler: async (...args) => lower(...args) } }],
    ["promised, in a list", [Promise.resolve([legacy])]],
  ])("goes ahead of an unknown plugin that lowers, whose hook is %s", (_, plugin) =>
    expectToGoFirst("task.js", (project, options) => build(project, { options, before: [plugin] })),
  );

  test("each of several plugins does, within its filter", async () => {
    const project = await createApp({ "task.js": TASK });
    const skipping = { transformInclude: (id) => !id.endsWith("task.js") };
    await build(await withPlugins(project, [skipping, {}]), { before: [legacy] });
    expect(await project.run(OUTPUT)).toEqual(KEPT);
    await build(project, { options: skipping, before: [legacy] });
    expect(await project.run(OUTPUT)).toEqual(LOST);
  });
});

test("Vite's dev server goes ahead of one too", async () => {
  const project = await createApp({ "task.js": TASK });
  const plugin = { vite: (options) => [legacy, project.plugin.vite(options)] };
  const server = await startServer({ ...project, plugin });
  expect(await (await server.environments.ssr.runner.import("/app.js")).seen).toEqual(KEPT);
});
