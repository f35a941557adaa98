// Versions that lack hook filters, environments or a platform, and would ignore them in silence.
import * as esbuild from "esbuild0.17";
import { rollup } from "rollup2";
import { rollup as rollupWithNoOrder } from "rollup2.70";
import { rspack } from "rspack1";
import * as vite from "vite5";
import { describe, expect, test } from "vitest";
import webpackWithNoApi from "webpack5.0";
import webpack from "webpack5.40";
import * as apps from "../../plugin/support/apps.js";
import { esbuildWith, OUTPUT, rollupWith, viteWith } from "../../plugin/support/bundlers.js";
import { createProject } from "../../plugin/support/project.js";
import { testInBrowser } from "../../plugin/support/vite-browser-suite.js";
import { scriptBuilder } from "./webpack-like.js";

const { createApp, createStrictApp, KEPT, LOST, POLYFILL_APP, POLYFILL_OPTIONS, TASK } = apps;

describe.each([
  ["Vite 5", viteWith(vite)],
  ["Rollup 2", rollupWith(rollup)],
  ["webpack 5.40", scriptBuilder("webpack", webpack)],
  ["Rspack 1", scriptBuilder("rspack", rspack)],
  ["esbuild 0.17", esbuildWith(esbuild.build)],
])("%s", (name, build) => {
  test.each(["pnpm alias", "outside the project"])(
    "keeps context, installed by %s",
    async (layout) => {
      const project = await createStrictApp(layout);
      await build(project, { browser: true });
      expect(await project.run(OUTPUT)).toEqual(KEPT);
    },
  );

  test("obeys a transformFilter", async () => {
    const project = await createApp({ "task.js": TASK });
    await build(project, { options: { transformFilter: { id: /other/ } }, browser: true });
    expect(await project.run(OUTPUT)).toEqual(LOST);
  });

  test("with the polyfill, gives Node's answers with no help from Node", async () => {
    const project = await createProject(POLYFILL_APP);
    project.write({ "built.js": POLYFILL_APP["print.js"].replace("main.js", OUTPUT) });
    await build(project, { options: POLYFILL_OPTIONS, browser: true });
    expect(project.read(OUTPUT)).not.toMatch(/(from |require\()["'](node:)?async_hooks/);
    expect(await project.run("built.js")).toEqual(await project.run("print.js"));
  });

  if (name.startsWith("Rollup")) return;

  test("leaves the polyfill out of a build for Node", async () => {
    const project = await createProject({ "main.js": "console.log(1);" });
    await build(project, { options: POLYFILL_OPTIONS });
    expect(project.read(OUTPUT)).not.toContain("setTimeout");
  });
});

describe("Vite 5", () => testInBrowser(vite));

test.each([
  ["Rollup 2.78 or later, not 2.70", rollupWith(rollupWithNoOrder), {}],
  ["Rollup 2.78 or later, not 2.70", rollupWith(rollupWithNoOrder), POLYFILL_OPTIONS],
  ["polyfill needs webpack 5.1", scriptBuilder("webpack", webpackWithNoApi), POLYFILL_OPTIONS],
])("says: %s (%#)", async (message, build, options) => {
  const building = build(await createApp({ "task.js": TASK }), { options, browser: true });
  await expect(building).rejects.toMatchObject({
    code: "KEEPCTX_BAD_OPTION",
    message: expect.stringContaining(message),
  });
});
