// The packed example library is tried in test/packages/install, in more tools.
import { pathToFileURL } from "node:url";
import { createPlugins } from "keepctx/plugin";
import { describe, expect, test } from "vitest";
import { esbuild, OUTPUT, rolldown, rollup } from "./support/bundlers.js";
import { createProject } from "./support/project.js";

const HOME = "../framework/node_modules/keepctx";

/** An app that cannot resolve keepctx. Its `plugin` is that of the library `jobs`. */
async function createApp(files, options) {
  const project = await createProject(
    {
      "../framework/jobs/package.json": `{ "name": "jobs", "type": "module", "main": "index.js" }`,
      "../framework/jobs/index.js": `
        import { getContext } from "keepctx";
        const ctx = getContext("jobs:job");
        export const useJob = ctx.tryUse;
        export const defineJob = (handler) => (id) => ctx.callAsync(id, handler);`,
      "node_modules/other/index.js": `export const inOther = async (read) => (await 0, read());`,
      "helper.js": `import { useJob } from "jobs"; export const inHelper = async () => (await 0, useJob());`,
      "main.js": `
        import { defineJob, useJob } from "jobs";
        import { inOther } from "other";
        import { inHelper } from "./helper.js";
        const job = defineJob(async () => [(await 0, useJob()), await inHelper(), await inOther(useJob)]);
        console.log(JSON.stringify(await Promise.all([job("A"), job("B")])));`,
      ...files,
    },
    "outside the project",
  );
  project.link("node_modules/jobs", "../framework/jobs");
  const own = await import(pathToFileURL(project.path(`${HOME}/dist/plugin.js`)).href);
  return { ...project, plugin: own.createPlugins("jobs", options) };
}

const seen = (...kept) => [..."AB"].map((name) => kept.map((isKept) => (isKept ? name : null)));

describe.for(Object.entries({ esbuild, rollup, rolldown }))("in %s", ([, build]) => {
  test("the app's own files are rewritten, with no import, and dependencies are not", async () => {
    const app = await createApp();
    expect(await build(app, { external: ["jobs"] })).toEqual([]);
    expect(await app.run(OUTPUT)).toEqual(seen(true, true, false));
  });

  test("wrappers asks for less, and a user can ask for more", async () => {
    const app = await createApp({}, { wrappers: ["defineJob"] });
    await build(app, { external: ["jobs"] });
    expect(await app.run(OUTPUT)).toEqual(seen(true, false, false));
    const options = { asyncFunctions: "all", include: ["*.js", "node_modules/other"] };
    await build(app, { external: ["jobs"], options });
    expect(await app.run(OUTPUT)).toEqual(seen(true, true, true));
  });

  test("a user's keys of an object add to the library's", async () => {
    const main = `
      import { defineJob, useJob } from "jobs";
      const define = (parts) => Object.values(parts).map((part) => defineJob(part)("A"));
      const parts = define({
        ours: async () => (await 0, useJob()),
        theirs: async () => (await 0, useJob()),
        neither: async () => (await 0, useJob()),
      });
      console.log(JSON.stringify(await Promise.all(parts)));`;
    const app = await createApp({ "main.js": main }, { objectDefinitions: { define: ["ours"] } });
    await build(app, {
      external: ["jobs"],
      options: { objectDefinitions: { define: ["theirs"] } },
    });
    expect(await app.run(OUTPUT)).toEqual(["A", "A", null]);
  });

  test("a warning names the library and its code", async () => {
    const main = `import { defineJob } from "jobs"; import { inHelper } from "./helper.js"; defineJob(inHelper);`;
    const app = await createApp({ "main.js": main }, { wrappers: ["defineJob"] });
    const warnings = await build(app, { external: ["jobs"] });
    expect(warnings).toEqual([expect.stringMatching(/\[jobs\] KEEPCTX_UNREACHABLE: .*main\.js/)]);
    expect(warnings[0]).not.toMatch(/keepctx|unctx/);
  });
});

test("an error names the library and its code", async () => {
  const app = await createApp({ "main.js": `async function f() { await 1 2 }` });
  await expect(esbuild(app)).rejects.toThrow(/\[jobs\] KEEPCTX_SYNTAX: /);
});

test("the loader adds no import", () => {
  let output;
  const context = { resourcePath: "/app/a.js", rootContext: "/app", getOptions: () => ({}) };
  const callback = (_, code) => (output = code);
  createPlugins("jobs").loader.call(
    { ...context, callback },
    `export default withAsyncContext(async () => await 1)`,
  );
  expect(output).toContain(".suspend(1)");
  expect(output).not.toContain("import");
});
