import { describe, expect, test } from "vitest";
import { createApp, KEPT, TASK } from "../../plugin/support/apps.js";
import { testBuilds } from "../../plugin/support/build-suite.js";
import { OUTPUT } from "../../plugin/support/bundlers.js";
import { runNode } from "../../plugin/support/project.js";
import { testSeveral } from "../../plugin/support/several-suite.js";
import { testPlainScripts, testWholeProgram } from "../../plugin/support/whole-program-suite.js";
import { builders, installed } from "./webpack-like.js";

describe.each(Object.entries(builders))("%s", (_, build) => {
  testBuilds(build);
  testWholeProgram(build);
  testPlainScripts(build);
  testSeveral(build);

  test("refuses polyfill when the target names no platform", async () => {
    const config = { target: "es2022", output: { chunkFormat: "array-push" } };
    const building = build(await createApp({}), { options: { polyfill: true }, config });
    await expect(building).rejects.toThrow('Set target to "web"');
  });

  test("leaves a script alone that is loaded as an asset", async () => {
    const project = await createApp({
      "task.js": TASK,
      "main.js": 'import text from "./task.js"; console.log(JSON.stringify(text));',
    });
    await build(project, { rules: [{ test: /task\.js$/, type: "asset/source" }] });
    expect(await project.run(OUTPUT)).toBe(TASK);
  });
});

test("webpack takes the plugin from a CommonJS config", async () => {
  const project = await createApp({
    "task.js": TASK,
    "build.cjs": `
      const { unctxPlugin } = require("keepctx/plugin");
      require("webpack")(
        { entry: "./main.js", output: { filename: "main.cjs" }, plugins: [unctxPlugin.webpack()] },
        (error, stats) => console.log(error ?? stats.toString("errors-only")),
      );`,
  });
  project.link("node_modules/webpack", installed("webpack"));
  expect(await runNode(["build.cjs"], project.root)).toBe("\n");
  expect(await project.run("dist/main.cjs")).toEqual(KEPT);
});
