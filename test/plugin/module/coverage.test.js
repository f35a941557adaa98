// test/packages/projects/vitest-coverage.test.js compares real reports.
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { parse } from "acorn";
import { expect, test } from "vitest";
import { positionOf } from "../support/build-suite.js";
import { createProject } from "../support/project.js";
import { startServer } from "../support/vite-server.js";

const SOURCE = `export const short = async (a) => await a;
export async function* long(items) {
  const { a } = await import("./a.js");
  for await (const [item] of items) yield "marker";
  try { throw await a } catch ({ message }) { return (
    message) }
  for (const [b = await a] of items) await using_(b)
}`;

/** What the plugin alone makes of SOURCE, beside the plugins named. */
async function transformBeside(...names) {
  const project = await createProject({ "a.js": SOURCE });
  const plugin = project.plugin.vite({ asyncFunctions: "all" });
  await startServer(project, { plugins: [plugin, ...names.map((name) => ({ name }))] });
  return plugin.transform.handler.call({}, SOURCE, project.path("a.js"));
}

const treeOf = (code) =>
  JSON.stringify(parse(code, { ecmaVersion: "latest", sourceType: "module" }), (key, value) =>
    key === "start" || key === "end" ? undefined : value,
  );

test("beside a coverage tool, the same program has no mapping on its added lines", async () => {
  const { code, map } = await transformBeside("vite:istanbul");
  expect(treeOf(code)).toBe(treeOf((await transformBeside()).code));

  const placeOf = (text) => originalPositionFor(new TraceMap(map), positionOf(code, text));
  expect(placeOf('"marker"')).toMatchObject(positionOf(SOURCE, '"marker"'));
  expect(placeOf("return")).toMatchObject(positionOf(SOURCE, "await a"));
  expect(["try", "exit()", "globalThis"].map((text) => placeOf(text).line)).toEqual([
    null,
    null,
    null,
  ]);
});
