import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { describe, expect, test } from "vitest";
import { createApp, createStrictApp, KEPT, LOST, TASK } from "../../plugin/support/apps.js";
import { positionOf } from "../../plugin/support/build-suite.js";
import { OUTPUT } from "../../plugin/support/bundlers.js";
import { testWrappers } from "../../plugin/support/several-suite.js";
import { testPlainScripts } from "../../plugin/support/whole-program-suite.js";
import { builders } from "./webpack-like.js";

const OUT_OF_REACH = {
  "f.js": "export const f = globalThis.f;",
  "task.js": 'import { f } from "./f.js"; export const task = (ctx) =>\nctx.callAsync(1, f);',
};

describe.each(Object.entries(builders))("keepctx/loader in %s", (_, buildWith) => {
  const build = (project, settings) => buildWith(project, { ...settings, loader: true });

  testPlainScripts(build);
  testWrappers(build);

  test("beside the plugin, a warning comes once", async () => {
    const project = await createApp(OUT_OF_REACH);
    const rules = [{ test: /task\.js$/, loader: "keepctx/loader" }];
    expect(await buildWith(project, { rules })).toHaveLength(1);
  });

  test("an app and a strict dependency keep context", async () => {
    const project = await createStrictApp("pnpm");
    expect(await build(project)).toEqual([]);
    expect(await project.run(OUTPUT)).toEqual(KEPT);
  });

  test("takes patterns as plain data", async () => {
    const project = await createApp({ "task.js": TASK });
    await build(project, { options: { exclude: ["task.js"] } });
    expect(await project.run(OUTPUT)).toEqual(LOST);
  });

  test("composes its source map with the one that it is given", async () => {
    const source = `interface Gone {\n}\nexport const task = (ctx: any) => ctx.callAsync(1, async () => { ctx.first(await (1 as number), "marker"); });`;
    const project = await createApp({ "task.ts": source }, "./task.ts");
    await build(project);
    const map = new TraceMap(project.read(`${OUTPUT}.map`));
    expect(project.read(OUTPUT)).toMatch(/\.resume\(.*"marker"/);
    expect(originalPositionFor(map, positionOf(project.read(OUTPUT), '"marker"'))).toMatchObject({
      source: expect.stringMatching(/task\.ts$/),
      ...positionOf(source, '"marker"'),
    });
  });

  test("warns of a function out of reach", async () => {
    const project = await createApp(OUT_OF_REACH);
    expect(await build(project)).toEqual([expect.stringContaining("task.js:2:18: callAsync")]);
  });

  test("refuses an option that only the plugin has", async () => {
    const building = build(await createApp({ "task.js": TASK }), { options: { polyfill: true } });
    await expect(building).rejects.toThrow('Unknown option "polyfill"');
  });
});
