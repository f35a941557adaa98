// The example library, packed and used by apps that know nothing of keepctx.
import assert from "node:assert/strict";
import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import { createServer } from "vite";
import { manual } from "../../support/docs.js";
import { engines } from "../../support/engines/index.js";
import { createManagers } from "./support/managers.js";
import { createProject, root, run, scratch, workshop } from "./support/project.js";
import { pack, startRegistry } from "./support/registry.js";

const SOURCE = join(root, "playground/library");
const KEPT = [
  ["a", "job a"],
  ["b", "job b"],
];
const LOST = ["KEEPCTX_UNAVAILABLE", "KEEPCTX_UNAVAILABLE"];

const registry = await startRegistry();
const { npm, pnpm } = createManagers(registry);
await registry.publish(root, await pack(root));

const library = createProject({}, workshop);
cpSync(SOURCE, library.dir, { recursive: true });
// Its tools are in the workshop already.
const { devDependencies: _, ...manifest } = JSON.parse(library.read("package.json"));
library.write({ "package.json": manifest });
await npm(library, "install");
const buildLog = await npm(library, "run", "build");
await registry.publish(library.dir, await pack(library.dir));

/** Builds and publishes another version of the library, from `source` and with `plugins` for tsup. */
async function publishVersion(version, source, plugins = "") {
  const dir = `v${version}`;
  library.write({
    [`${dir}/package.json`]: { ...manifest, version },
    [`${dir}/index.ts`]: source,
    [`${dir}/tsup.config.js`]: `
      import { keepctxPlugin } from "keepctx/plugin";
      export default { entry: ["index.ts"], format: ["esm", "cjs"], esbuildPlugins: [${plugins}] };`,
  });
  const path = library.path(dir);
  const log = await run(path, ["tsup"]);
  await registry.publish(path, await pack(path));
  return log;
}

const fixtures = join(import.meta.dirname, "fixtures/app");
const APP = {
  ...Object.fromEntries(
    readdirSync(fixtures).map((file) => [file, readFileSync(join(fixtures, file), "utf8")]),
  ),
  "page.js": `import { runJobs } from "./jobs.js"; export default runJobs();`,
};

async function createApp(manager, dependencies, parent = workshop) {
  const app = createProject({ ...APP, "package.json": { type: "module", dependencies } }, parent);
  await manager(app, "install");
  return app;
}

/** Each writes dist/out.js from `entry`, and prints nothing but warnings. */
const BUILDS = {
  vite: ({ plugins, entry, external }) => `
    import vue from "@vitejs/plugin-vue";
    import { build } from "vite";
    await build({
      logLevel: "warn",
      plugins: [vue(), ${plugins}],
      define: { "process.env.NODE_ENV": '"production"' },
      build: {
        lib: { entry: "${entry}", formats: ["es"], fileName: "out" },
        rolldownOptions: { external: ${external} },
      },
    });`,
  rollup: ({ plugins, entry, external }) => `
    import resolve from "@rollup/plugin-node-resolve";
    import { rollup as build } from "rollup";
    const plugins = [resolve(), ${plugins}];
    const bundle = await build({ input: "${entry}", external: ${external}, plugins });
    await bundle.write({ file: "dist/out.js" });`,
  webpack: ({ plugins, entry, external }) => `
    import createCompiler from "webpack";
    createCompiler({
      mode: "production",
      entry: "./${entry}",
      externals: ${external},
      output: { filename: "out.js", module: true, library: { type: "module" } },
      experiments: { outputModule: true },
      optimization: { minimize: false },
      plugins: [${plugins}],
    }).run((error, stats) => {
      if (error || stats.hasErrors()) throw error ?? stats.toString("errors-only");
      if (stats.hasWarnings()) console.log(stats.toString("errors-warnings"));
    });`,
};

function build(app, bundler, { plugins = `${bundler}()`, entry = "page.js", external = [] } = {}) {
  const imports = plugins && `import { ${bundler} } from "example-jobs/plugin";`;
  const script = BUILDS[bundler]({ plugins, entry, external: JSON.stringify(external) });
  return app.execute("build.js", imports + script);
}

const print = async (app, file, setup = "") =>
  JSON.parse(
    await app.execute(
      "print.js",
      `${setup}; console.log(JSON.stringify(await (await import("./${file}")).default));`,
    ),
  );

const AS_IN_BROWSER = "globalThis.noAsyncLocalStorage = true";

const TEST = `test("jobs", async () => expect(await runJobs()).toEqual(${JSON.stringify(KEPT)}));`;

/** Each runs that test, with the library's plugin or the test setting if they are asked for. */
const RUNNERS = {
  Vitest(app, { plugin, setting }) {
    app.write({
      "vitest.config.js": `
        import { vite } from "example-jobs/plugin";
        export default {
          plugins: [${plugin ? "vite()" : ""}],
          ${setting ? "define: { noAsyncLocalStorage: true }," : ""}
        };`,
      "jobs.test.js": `
        import { expect, test } from "vitest";
        import { runJobs } from "./jobs.js";
        ${TEST}`,
    });
    return app.run("vitest", "run");
  },
  Jest(app, { plugin, setting }) {
    app.write({
      "babel.config.cjs": `
        const { babel } = require("example-jobs/plugin");
        module.exports = {
          presets: [["@babel/preset-env", { targets: { node: "current" } }]],
          plugins: [${plugin ? "babel" : ""}],
        };`,
      "jest.config.js": `export default {
        cacheDirectory: "node_modules/.cache",
        ${setting ? "globals: { noAsyncLocalStorage: true }," : ""}
      };`,
      "jobs.test.js": `import { runJobs } from "./jobs.js"; ${TEST}`,
    });
    return app.run("jest");
  },
};

const { skip, launch } = engines.find(({ name }) => name === "Chromium");
let browser;
const getBrowser = () => (browser ??= launch());
const openPage = async (app) => (await getBrowser()).run(app.read("dist/out.js"));
after(async () => (await browser)?.close());

const FORGOT = /"example-jobs:job".* KEEPCTX_UNAVAILABLE: .* add example-jobs\/plugin/;

function assertToldOnce({ result, errors }) {
  assert.deepEqual(result, LOST);
  assert.equal(errors.length, 1);
  assert.match(errors[0], FORGOT);
}

for (const [name, manager] of Object.entries({ npm, pnpm })) {
  describe(`installed with ${name}`, () => {
    let app;
    before(async () => {
      app = await createApp(manager, { "example-jobs": "^2.0.0" });
      assert.equal(existsSync(app.path("node_modules/keepctx")), name === "npm");
    });

    test("Node needs no plugin", async () => {
      assert.deepEqual(await print(app, "page.js"), KEPT);
    });

    for (const bundler of Object.keys(BUILDS)) {
      test(`a page from ${bundler} keeps context`, { skip }, async () => {
        assert.equal(await build(app, bundler), "");
        assert.deepEqual(await openPage(app), { result: KEPT, errors: [] });
      });

      test(`${bundler} can keep packages external`, async () => {
        assert.equal(await build(app, bundler, { external: ["example-jobs"] }), "");
        const imported = app.read("dist/out.js").match(/(?<=\bfrom ["'])[^"']+/g);
        assert.deepEqual([...new Set(imported)], ["example-jobs"]);
        assert.doesNotMatch(app.read("dist/out.js"), /AsyncLocalStorage/);
        assert.deepEqual(await print(app, "dist/out.js", AS_IN_BROWSER), KEPT);
      });
    }

    for (const [runner, runTests] of Object.entries(RUNNERS)) {
      test(`with the test setting, ${runner} fails where the page would`, async () => {
        assert.match(await runTests(app, {}), /1 passed/);
        await assert.rejects(runTests(app, { setting: true }), FORGOT);
        assert.match(await runTests(app, { setting: true, plugin: true }), /1 passed/);
      });
    }
  });
}

describe("an app", () => {
  let app;
  before(async () => (app = await createApp(pnpm, { "example-jobs": "^2.0.0" })));

  test("keeps context in <script setup>", { skip }, async () => {
    app.write({
      "vue.js": `
        import { defineJob } from "example-jobs";
        import { createApp, h, Suspense } from "vue";
        import Panel from "./Panel.vue";
        const mount = (show) =>
          createApp(() => h(Suspense, () => h(Panel, { show }))).mount(document.createElement("p"));
        export default Promise.all(["a", "b"].map(defineJob(() => new Promise(mount))));`,
    });
    assert.equal(await build(app, "vite", { entry: "vue.js" }), "");
    const result = ["a", "b"].map((id) => [id, id]);
    assert.deepEqual(await openPage(app), { result, errors: [] });
  });

  test("keeps context under Vite's dev server", { skip }, async (t) => {
    app.write({ "index.html": `<script type="module" src="/page.js"></script>` });
    const { vite } = createRequire(app.path("package.json"))("example-jobs/plugin");
    const server = await createServer({
      root: app.dir,
      logLevel: "warn",
      plugins: [vite()],
      server: { host: "127.0.0.1", port: 0 },
    });
    t.after(() => server.close());
    await server.listen();
    const { goto, evaluate } = await getBrowser();
    await goto(server.resolvedUrls.local[0]);
    assert.deepEqual(
      await evaluate(async (path) => (await import(path)).default, "/page.js"),
      KEPT,
    );
  });

  test("is told once in the browser that it forgot the plugin", { skip }, async () => {
    await build(app, "vite", { plugins: "" });
    assertToldOnce(await openPage(app));
  });

  for (const bundler of Object.keys(BUILDS)) {
    test(`is warned by ${bundler} in the library's name`, async () => {
      const log = await build(app, bundler, { plugins: `${bundler}({ include: "scr/**" })` });
      assert.match(log, /\[example-jobs\] KEEPCTX_NOTHING_INCLUDED: .*scr/);
      // webpack puts the path of the loader above any warning.
      assert.doesNotMatch(log.replace(/^Module Warning.*/m, ""), /keepctx|unctx/);
    });
  }

  test("gets errors in the library's name", async () => {
    app.write({ "broken.js": "export async function f() { await 1 2 }" });
    await assert.rejects(
      build(app, "webpack", { entry: "broken.js" }),
      /\[example-jobs\] KEEPCTX_SYNTAX: .*broken\.js:1/,
    );
    await assert.rejects(
      build(app, "vite", { plugins: "vite({ exlude: [] })" }),
      /\[example-jobs\] KEEPCTX_BAD_OPTION: Unknown option "exlude"/,
    );
  });

  test("can lint with the library's config", async () => {
    app.write({
      "eslint.config.js": `
        import { eslint } from "example-jobs/plugin";
        export default [eslint({ exclude: "helper.js" })];`,
    });
    assert.equal(await app.run("eslint", "jobs.js"), "");
    await assert.rejects(app.run("eslint", "helper.js"), /example-jobs\/no-use-after-await/);
  });
});

describe("the declarations", () => {
  const typeCheck = (app, ...args) =>
    app.run("tsc", "--noEmit", "--strict", "--target", "es2022", "--module", "nodenext", ...args);

  test("need no bundler's types, and take options `as const`", async () => {
    const app = await createApp(pnpm, { "example-jobs": "^2.0.0" }, scratch);
    const usage = `
      import { defineJob, useJob } from "example-jobs";
      import { eslint, rollup, vite, webpack } from "example-jobs/plugin";
      export const id: Promise<string> = defineJob(async () => useJob().id)("a");
      const options = { wrappers: ["a"], objectDefinitions: { b: ["c"] }, exclude: ["d", /e/] } as const;
      export const plugins = [vite, rollup, webpack, eslint].map((create) => create(options));
      // @ts-expect-error: this would pass if the type of the options were lost.
      vite({ exlude: "a" });`;
    app.write({ "usage.mts": usage, "usage.cts": usage });
    assert.equal(await typeCheck(app, "usage.mts", "usage.cts"), "");
  });

  test("fit the tools' own", async () => {
    const app = await createApp(pnpm, { "example-jobs": "^2.0.0" });
    app.write({
      "configs.ts": `
        import { eslint, rollup, vite, webpack } from "example-jobs/plugin";
        export const a: import("vite").UserConfig = { plugins: [vite()] };
        export const b: import("rollup").RollupOptions = { plugins: [rollup()] };
        export const c: import("webpack").Configuration = { plugins: [webpack()] };
        export const d: import("eslint").Linter.Config[] = [eslint()];`,
    });
    assert.equal(await typeCheck(app, "--skipLibCheck", "configs.ts"), "");
  });
});

describe("the library's author", () => {
  const WARNING = /warn|KEEPCTX_/i;
  const source = library.read("src/index.ts");

  test("gets no warning from tsup, with the plugin or without", async () => {
    assert.doesNotMatch(buildLog, WARNING);
    assert.doesNotMatch(await publishVersion("1.0.0", source, "keepctxPlugin.esbuild()"), WARNING);
  });

  test("gets none from an app that links the library, whichever way it rewrites", async () => {
    const app = await createApp(pnpm, { "example-jobs": `link:${library.dir}` });
    for (const bundler of Object.keys(BUILDS)) {
      assert.equal(await build(app, bundler), "");
      assert.deepEqual(await print(app, "dist/out.js", AS_IN_BROWSER), KEPT);
    }
    library.write({
      "narrow.js": `
        import { createPlugins } from "keepctx/plugin";
        export const { rollup } = createPlugins("example-jobs", { wrappers: ["defineJob"] });`,
    });
    const narrow = `(await import("./node_modules/example-jobs/narrow.js")).rollup()`;
    assert.equal(await build(app, "rollup", { plugins: narrow }), "");
  });

  test("hides no forgotten plugin by rewriting the library itself", { skip }, async () => {
    const awaiting = source.replace("}, handler)", "}, async () => (await 0, await handler()))");
    const log = await publishVersion("1.1.0", awaiting, "keepctxPlugin.esbuild()");
    assert.doesNotMatch(log, WARNING);
    const app = await createApp(pnpm, { "example-jobs": "1.1.0" });
    assert.match(app.read("node_modules/example-jobs/dist/index.js"), /\.suspend\(/);
    await build(app, "rollup", { plugins: "" });
    assertToldOnce(await openPage(app));
  });

  test("can give a default in two versions, which share the context", async () => {
    const withDefault = (id) => source.replace("asyncContext", `defaultValue: { id: "${id}" }, $&`);
    await publishVersion("3.0.0", withDefault("idle"));
    await publishVersion("4.0.0", withDefault("none"));
    const app = await createApp(pnpm, { old: "npm:example-jobs@3", "example-jobs": "4" });
    app.write({
      // By `require`, the older one also has a copy of keepctx to itself.
      "versions.js": `
        import { createRequire } from "node:module";
        import { defineJob, useJob } from "example-jobs";
        const old = createRequire(import.meta.url)("old");
        const read = () => [useJob().id, old.useJob().id];
        const later = async () => (await 0, read());
        export default Promise.all([read(), defineJob(later)("a"), old.defineJob(later)("b")]);`,
    });
    const seen = ["none", "a", "b"].map((id) => [id, id]);
    assert.deepEqual(await print(app, "versions.js"), seen);
  });
});

test("the manual shows each of the library's files as it is", () => {
  for (const file of readdirSync(join(SOURCE, "src"))) {
    const source = readFileSync(join(SOURCE, "src", file), "utf8");
    assert.ok(manual.includes(source), `The manual lacks src/${file}:\n${source}`);
  }
});
