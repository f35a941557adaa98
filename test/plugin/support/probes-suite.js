// Under `polyfill`, a library that probes for `node:async_hooks` finds it, and still finds a browser.
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { expect, test } from "vitest";
import { noBrowser, openScript } from "../../support/browser.js";
import { manifest } from "./apps.js";
import { OUTPUT } from "./bundlers.js";
import { createProject } from "./project.js";

export const PROBING_APP = {
  "main.js": `
    import { AsyncLocalStorage } from "node:async_hooks";
    import * as esm from "esm";
    import cjs from "cjs";
    const own = globalThis.process?.getBuiltinModule?.("async_hooks"), mark = async () => { await 0; throw new Error("mark"); };
    globalThis.mark = mark;
    globalThis.answers = {
      found: [own, esm.hooks, cjs.hooks, globalThis].map((each) => each.AsyncLocalStorage === AsyncLocalStorage),
      unchanged: [esm.events === undefined, cjs.isNode, "process" in globalThis],
    };`,
  "node_modules/esm/package.json": manifest("esm"),
  "node_modules/esm/index.js": `
    export const hooks = globalThis.process?.getBuiltinModule?.("node:async_hooks");
    export const events = globalThis.process?.getBuiltinModule?.("node:events");`,
  "node_modules/cjs/package.json": manifest("cjs", { type: undefined }),
  "node_modules/cjs/index.js": `
    exports.isNode = typeof process !== "undefined";
    if (typeof process !== "undefined" && process.getBuiltinModule) {
      exports.hooks = process.getBuiltinModule("node:async_hooks");
    }`,
};

export const PROBED = { found: [true, true, true, true], unchanged: [true, false, false] };

export function testProbes(build) {
  test.skipIf(noBrowser)("answers probes, and keeps the source map exact", async () => {
    const project = await createProject(PROBING_APP);
    const options = { asyncFunctions: "all", polyfill: true, exclude: /node_modules/ };
    expect(await build(project, { options, browser: true })).toEqual([]);
    const output = project.read(OUTPUT);
    const { page, errors, close } = await openScript(output);
    const answers = await page.evaluate("globalThis.answers").finally(close);
    expect(errors).toEqual([]);
    expect(answers).toEqual(PROBED);

    const placeIn = (text) => {
      const lines = text.slice(0, text.indexOf('"mark"')).split("\n");
      return { line: lines.length, column: lines.at(-1).length };
    };
    const map = new TraceMap(project.read(`${OUTPUT}.map`));
    expect(originalPositionFor(map, placeIn(output))).toMatchObject(
      placeIn(PROBING_APP["main.js"]),
    );
  });
}
