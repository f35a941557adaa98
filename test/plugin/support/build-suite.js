// What must hold in every bundler. `build` is one of the functions in bundlers.js, or like them.
import { basename, join } from "node:path";
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { expect, test } from "vitest";
import * as apps from "./apps.js";
import { OUTPUT } from "./bundlers.js";
import { repository } from "./project.js";

const { createApp, createStrictApp, KEPT, LAYOUT_NAMES, LOST, TASK, TASK_BODY } = apps;

export function positionOf(text, part) {
  const lines = text.slice(0, text.indexOf(part)).split("\n");
  return { line: lines.length, column: lines.at(-1).length };
}

export function testBuilds(build, { compilesTypeScript = true } = {}) {
  async function buildAndRun(project, settings) {
    expect(await build(project, settings)).toEqual([]);
    return project.run(OUTPUT);
  }

  test.each([...Object.keys(LAYOUT_NAMES), "outside the project"])(
    "an app and a strict dependency keep context, installed by %s",
    async (layout) => expect(await buildAndRun(await createStrictApp(layout))).toEqual(KEPT),
  );

  test.each(Object.entries(LAYOUT_NAMES))(
    "a library installed by %s leaves %s external, and holds no path",
    async (layout, name) => {
      const project = await createStrictApp(layout);
      expect(await buildAndRun(project, { external: [name] })).toEqual(KEPT);
      const output = project.read(OUTPUT);
      const imported = [...output.matchAll(/\bfrom ?["'](.+?)["']/g)].map(([, from]) => from);
      expect(new Set(imported)).toEqual(new Set([name]));
      expect(output).not.toContain("keepctx.v1");
      // The folder's name, since a relative path that climbs out of the project is one too.
      expect(output).not.toContain(basename(project.base));
    },
  );

  test("under the alias, a dependency's real unctx does not serve the helper", async () => {
    const project = await createStrictApp("npm alias");
    project.link("../store/node_modules/unctx", join(repository, "node_modules/unctx2"));
    expect(await buildAndRun(project)).toEqual(KEPT);
  });

  test("a dependency's older keepctx does not serve the helper", async () => {
    const project = await createStrictApp("npm");
    project.write({
      "../store/node_modules/keepctx/package.json": apps.manifest("keepctx", { version: "0.0.1" }),
      "../store/node_modules/keepctx/index.js": "export const executeAsync = () => {};",
    });
    expect(await buildAndRun(project)).toEqual(KEPT);
  });

  test("CommonJS keeps context", async () => {
    const project = await createApp({ "task.cjs": `exports.task = ${TASK_BODY};` }, "./task.cjs");
    expect(await buildAndRun(project)).toEqual(KEPT);
  });

  test.each([
    ["transformInclude", { transformInclude: (id) => id.endsWith("task.js") }, KEPT],
    ["transformInclude", { transformInclude: (id) => !id.endsWith("task.js") }, LOST],
    ["transformFilter", { transformFilter: { id: /task\.js$/ } }, KEPT],
    ["transformFilter", { transformFilter: { id: { exclude: /task\.js$/ } } }, LOST],
    ["asyncFunctions", { asyncFunctions: ["somethingElse"] }, LOST],
  ])("%s picks what is transformed (%#)", async (_, options, seen) => {
    expect(await buildAndRun(await createApp({ "task.js": TASK }), { options })).toEqual(seen);
  });

  test("source maps are exact to the column", async () => {
    const source = `export const task = (ctx) => ctx.callAsync(1, async () => { await 0; ctx.first(await 1, "marker"); });`;
    const project = await createApp({ "task.js": `\n${source}` });
    await build(project);
    const map = new TraceMap(project.read(`${OUTPUT}.map`));
    for (const part of ["first(", '"marker"']) {
      expect(originalPositionFor(map, positionOf(project.read(OUTPUT), part))).toMatchObject({
        source: expect.stringMatching(/task\.js$/),
        ...positionOf(`\n${source}`, part),
      });
    }
  });

  test("a syntax error fails the build, and names the file", async () => {
    const project = await createApp({ "task.js": `${TASK}\nconst = 1;` });
    await expect(build(project)).rejects.toThrow(/task\.js/);
  });

  if (!compilesTypeScript) return;

  test("TypeScript and JSX keep context", async () => {
    const source = `
      /** @jsxRuntime classic */
      /** @jsx h */
      const h = (_: string, { user }: { user: unknown }) => user;
      export const task = <T,>(ctx: any, name: T) => ctx.callAsync(name, async (): Promise<T> => {
        await (new Promise<void>((resolve) => setTimeout(resolve)) as unknown);
        return <p user={ctx.tryUse()!} />;
      });`;
    expect(await buildAndRun(await createApp({ "task.tsx": source }, "./task.tsx"))).toEqual(KEPT);
  });
}
