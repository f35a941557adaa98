// playground/library, packed. The app depends on the library alone, and cannot import keepctx.
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { beforeAll, expect, test } from "vitest";
import { repository, runNode } from "../../plugin/support/project.js";
import { babelConfig, createApp, exec, runJest, runOnHermes } from "./support.js";

const library = join(repository, "playground/library");
let tarball;

beforeAll(async () => {
  mkdirSync(join(import.meta.dirname, ".projects"), { recursive: true });
  const copy = mkdtempSync(join(import.meta.dirname, ".projects/library-"));
  cpSync(library, copy, { recursive: true });
  const { npm_config_prefix: _, ...env } = process.env;
  await exec("npm", ["pack", "--ignore-scripts=false"], { cwd: copy, env });
  tarball = join(copy, "example-jobs-2.0.0.tgz");
  return () => rmSync(copy, { recursive: true });
});

const NEW = "../framework/node_modules/example-jobs";
const OLD = "node_modules/job-logger/node_modules/example-jobs";

/** `job-logger` brings an older version, with no `asyncContext` and a keepctx of its own. It loads first. */
async function install(files) {
  const app = await createApp(
    {
      "node_modules/job-logger/package.json": '{ "name": "job-logger" }',
      "node_modules/job-logger/index.js": `exports.label = () => require("example-jobs").useJob().id;
        require("example-jobs");`,
      "jobs.mjs": `
        import { label } from "job-logger";
        import { defineJob, useJob } from "example-jobs";
        const job = defineJob(async function () {
          await Promise.resolve();
          return [useJob().id, useJob().queue, label()].join();
        });
        export const run = () => Promise.all([job("a"), job("b")]).catch((error) => error.code);`,
      ...files,
    },
    "outside the project",
  );
  for (const home of [NEW, OLD]) {
    mkdirSync(app.path(home), { recursive: true });
    await exec("tar", ["-xzf", tarball, "--strip-components=1", "-C", app.path(home)]);
  }
  app.link("node_modules/example-jobs", NEW);
  for (const part of ["package.json", "dist"]) {
    cpSync(join(repository, part), app.path(`${OLD}/../keepctx/${part}`), { recursive: true });
  }
  const edit = (file, from, to) => {
    expect(app.read(file)).toContain(from);
    app.write({ [file]: app.read(file).replace(from, to) });
  };
  edit(`${OLD}/package.json`, "2.0.0", "1.0.0");
  edit(`${OLD}/dist/index.cjs`, "asyncContext: true", "");
  return app;
}

const KEPT = ["a,default,a", "b,default,b"];
const MAIN = {
  "main.js": `import { run } from "./jobs.mjs"; run().then((all) => print(JSON.stringify(all)));`,
};

/** In a realm with no AsyncLocalStorage, as in a browser. */
async function runBundle(code) {
  const warnings = [];
  const console = { warn: (message) => warnings.push(message) };
  const printed = await new Promise((print) => runInNewContext(code, { print, console }));
  return { printed: JSON.parse(printed), warnings };
}

const BUILDS = {
  vite: (plugins) => `import("vite").then(({ build }) => build({
    plugins: [${plugins}],
    build: { lib: { entry: "main.js", formats: ["iife"], name: "app", fileName: () => "main.js" } },
  }))`,
  webpack: (plugins) => `require("webpack")(
    { entry: "./main.js", optimization: { minimize: false }, plugins: [${plugins}] },
    (error, stats) => { if (error || stats.hasErrors()) throw error ?? new Error(stats.toString()) },
  )`,
};

test.for(Object.keys(BUILDS))(
  "%s keeps context with the library's plugin, and only with it",
  async (name) => {
    const app = await install(MAIN);
    async function build(plugins) {
      await runNode(["-e", BUILDS[name](plugins)], app.root);
      return runBundle(app.read("dist/main.js"));
    }
    expect(await build(`require("example-jobs/plugin").${name}()`)).toEqual({
      printed: KEPT,
      warnings: [],
    });
    expect((await build("")).printed).toBe("KEEPCTX_UNAVAILABLE");
  },
);

test("plain Node needs no plugin", async () => {
  const app = await install({
    "main.mjs": `import { run } from "./jobs.mjs"; console.log(JSON.stringify(await run()));`,
  });
  expect(await app.run("main.mjs")).toEqual(KEPT);
});

const NO_STORAGE = "process.getBuiltinModule = undefined";

test.for([
  ["needs no plugin", [], "", KEPT],
  ["loses context with no AsyncLocalStorage", [], NO_STORAGE, "KEEPCTX_UNAVAILABLE"],
  ["keeps it there with the library's plugin", ["example-jobs/babel"], NO_STORAGE, KEPT],
])("Jest %s", async ([, plugins, setup, result]) => {
  const app = await install({
    ...babelConfig({ plugins, presets: [["@babel/preset-env", { targets: { node: "current" } }]] }),
    "a.test.js": `${setup};
      test("jobs", async () => expect(await require("./jobs").run()).toEqual(${JSON.stringify(result)}));`,
  });
  app.write({ "jobs.js": app.read("jobs.mjs") });
  expect(await runJest(app)).toMatchObject({ failures: "", numPassedTests: 1 });
});

test("Metro keeps context on Hermes", async () => {
  const presets = ["module:@react-native/babel-preset"];
  const app = await install({
    ...MAIN,
    ...babelConfig({ presets, plugins: ["example-jobs/babel"] }),
  });
  expect((await runOnHermes(app)).printed).toEqual(KEPT);
});

test("the guide shows each of the library's files as it is", () => {
  const guide = readFileSync(join(repository, "docs/library.md"), "utf8");
  for (const file of readdirSync(join(library, "src"))) {
    expect(guide).toContain(`// src/${file}\n${readFileSync(join(library, "src", file), "utf8")}`);
  }
});
