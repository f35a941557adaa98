import * as vite from "vite";
import { describe, expect, test } from "vitest";
import { createApp, KEPT, TASK } from "./support/apps.js";
import { testBuilds } from "./support/build-suite.js";
import { esbuild, OUTPUT, rolldown, rollup, viteWith } from "./support/bundlers.js";

const QUOTE_TASK = `import text from "./task.js"; console.log(JSON.stringify(text));`;

describe("Vite", () => {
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
    await expect(building).rejects.toThrow("as in keepctxPlugin.vite()");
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
});

describe("Rollup", () => testBuilds(rollup, { compilesTypeScript: false }));

describe("Rolldown", () => {
  testBuilds(rolldown);

  test("leaves a script alone that is loaded as text", async () => {
    const project = await createApp({
      "task.tpl": TASK,
      "main.js": QUOTE_TASK.replace(".js", ".tpl"),
    });
    await rolldown(project, { config: { moduleTypes: { ".tpl": "text" } } });
    expect(await project.run(OUTPUT)).toBe(TASK);
  });
});

describe("esbuild", () => {
  testBuilds(esbuild);

  test("keeps the loader that the build gives to an extension", async () => {
    const project = await createApp({ "task.js": `${TASK} export const unused = () => <p />;` });
    await esbuild(project, { config: { loader: { ".js": "jsx" } } });
    expect(await project.run(OUTPUT)).toEqual(KEPT);
  });

  test.each([
    ["by its extension", QUOTE_TASK.replace(".js", ".txt.js"), { ".txt.js": "text" }],
    ["by an import attribute", QUOTE_TASK.replace(";", ' with { type: "text" };'), {}],
  ])("leaves a script alone that is loaded as text %s", async (_, main, loader) => {
    const project = await createApp({ "task.js": TASK, "task.txt.js": TASK, "main.js": main });
    await esbuild(project, { config: { loader } });
    expect(await project.run(OUTPUT)).toBe(TASK);
  });
});
