// A compiler that lowers `async` must come second, or be warned of.
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { expect } from "vitest";
import { createApp, KEPT, LOST } from "./apps.js";
import { positionOf } from "./build-suite.js";
import { OUTPUT } from "./bundlers.js";

export const MODES = [{}, { asyncFunctions: "all" }];

export const MARKED_TASK = `
export const task = (ctx, name) => ctx.callAsync(name, async () => {
  await new Promise((resolve) => setTimeout(resolve)); return ctx.tryUse(await 0, "marker");
});`;

export const createTaskApp = (file, files) =>
  createApp({ [file]: MARKED_TASK, ...files }, `./${file}`);

/** `build` gets a project and the plugin's options. */
export async function expectToGoFirst(file, build) {
  for (const options of MODES) {
    const project = await createTaskApp(file);
    expect(await build(project, options)).toEqual([]);
    expect(await project.run(OUTPUT)).toEqual(KEPT);
    const output = project.read(OUTPUT);
    expect(output).not.toMatch(/await [\w$]+\.suspend/);

    const map = new TraceMap(project.read(`${OUTPUT}.map`));
    const { source, ...place } = originalPositionFor(map, positionOf(output, '"marker"'));
    expect(place).toMatchObject(positionOf(MARKED_TASK, '"marker"'));
    expect(map.sourcesContent[map.resolvedSources.indexOf(source)]).toBe(MARKED_TASK);
  }
}

export async function expectWarning(file, build, files) {
  for (const options of MODES) {
    const project = await createTaskApp(file, files);
    const warning = expect.stringContaining(`${project.path(file)}: a compiler lowered`);
    expect(await build(project, options)).toEqual([warning]);
    expect(await project.run(OUTPUT)).toEqual(LOST);
  }
}
