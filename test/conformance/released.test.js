// Emitted code gets published, and a project may hold an older runtime. The fixtures are what the
// two releases of version 0.1.0 emitted, and their runtimes, minified. They never change.
import { readFileSync } from "node:fs";
import { transformSync } from "esbuild";
import { describe, expect, test } from "vitest";
import { esbuild, OUTPUT } from "../plugin/support/bundlers.js";
import { createProject } from "../plugin/support/project.js";
import { actualTrace, compile, expectedTrace, hasUsing } from "./oracle.js";

const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url), "utf8");

describe.for(["1f79cfb", "28a25bf"])("release %s", (release) => {
  const emitted = JSON.parse(fixture(`emitted-${release}.json`));
  const runnable = emitted.filter(({ needsUsing }) => hasUsing || !needsUsing);

  test.for(runnable)("its output runs on this runtime: $name", async ({ source, code }) => {
    expect(await actualTrace(code)).toEqual(await expectedTrace(source));
    expect(compile(code, "all")).toBe(code);
    const minified = transformSync(code, { minify: true }).code;
    expect(await actualTrace(compile(minified, "all"))).toEqual(await actualTrace(minified));
  });

  /** Builds with this plugin, where `keepctx` is the old runtime in the folder `home`. */
  async function runOnOldRuntime(home, files) {
    const project = await createProject(
      {
        [`${home}/package.json`]: `{ "name": "keepctx", "version": "0.1.0", "type": "module" }`,
        [`${home}/index.js`]: fixture(`runtime-${release}.txt`),
        ...files,
      },
      "outside the project",
    );
    await esbuild(project, { options: { asyncFunctions: "all" } });
    return project.run(OUTPUT);
  }

  const tasks = (from) => ({
    "common.cjs": `module.exports = async (use) => { await 0; return use() }`,
    "main.js": `
      import { createContext } from "${from}";
      import common from "./common.cjs";
      const { callAsync, tryUse } = createContext();
      const task = async () => { await 0; return tryUse() + await common(tryUse) };
      const seen = await Promise.all([..."AB"].map((name) => callAsync(name, () => task())));
      console.log(JSON.stringify(seen));`,
  });

  test("a project on its runtime keeps context under this plugin", async () => {
    expect(await runOnOldRuntime("node_modules/keepctx", tasks("keepctx"))).toEqual(["AA", "BB"]);
  });

  test("so does one that has its runtime only inside a library", async () => {
    const seen = await runOnOldRuntime("node_modules/library/node_modules/keepctx", {
      "package.json": `{ "type": "module", "dependencies": { "library": "1" } }`,
      "node_modules/library/index.js": `export * from "keepctx"`,
      ...tasks("library"),
    });
    expect(seen).toEqual(["AA", "BB"]);
  });

  test.runIf(release === "28a25bf")("its lifecycle hooks follow this plugin's awaits", async () => {
    const seen = await runOnOldRuntime("node_modules/keepctx", {
      "main.js": `
        import { hooks } from "keepctx";
        const events = [];
        hooks.createHook({ before: () => events.push("before"), after: () => events.push("after") }).enable();
        (async () => { await 0; events.push("run") })();
        setTimeout(() => console.log(JSON.stringify(events)));`,
    });
    expect(seen).toEqual(["before", "run", "after"]);
  });
});
