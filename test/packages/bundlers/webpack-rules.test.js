import { createUnplugin } from "unplugin";
import { describe, expect, test } from "vitest";
import { createApp, KEPT, TASK } from "../../plugin/support/apps.js";
import { OUTPUT } from "../../plugin/support/bundlers.js";
import { builders, installed } from "./webpack-like.js";

const printing = (request) => `import text from "${request}"; console.log(JSON.stringify(text));`;

describe.each(Object.entries(builders))("%s", (name, build) => {
  test("adds no loader to a template, whose own may count them", async () => {
    const project = await createApp({
      "count.cjs":
        "module.exports = function () { return `export default ${this.loaders.length}`; };",
      "page.tpl": "",
      "main.js": printing("./count.cjs!./page.tpl"),
    });
    await build(project, { options: { polyfill: true }, browser: true });
    expect(await project.run(OUTPUT)).toBe(1);
  });

  test("leaves a script alone that a later loader makes a string", async () => {
    const project = await createApp({
      "node_modules/raw-loader/index.js":
        "module.exports = (text) => `export default ${JSON.stringify(text)}`;",
      "task.js": TASK,
      "main.js": printing("raw-loader!./task.js"),
    });
    await build(project, { rules: [{ test: /task\.js$/, loader: installed("babel-loader") }] });
    expect(await project.run(OUTPUT)).toContain("callAsync");
    expect(await project.run(OUTPUT)).not.toContain("resume");
  });

  test("rewrites a module that a loader asks for again, as worker-loader does", async () => {
    const project = await createApp({
      "again.cjs": "exports.pitch = (rest) => `export * from ${JSON.stringify('!!' + rest)}`;",
      "task.js": TASK,
    });
    await build(project, { rules: [{ test: /task\.js$/, loader: project.path("again.cjs") }] });
    expect(await project.run(OUTPUT)).toEqual(KEPT);
  });

  test("works inside a plugin that is built on unplugin", async () => {
    const project = await createApp({ "task.js": TASK });
    await build(project, { config: { plugins: [createUnplugin(project.plugin.raw)[name]()] } });
    expect(await project.run(OUTPUT)).toEqual(KEPT);
  });
});
