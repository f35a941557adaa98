import { transformSync } from "esbuild";
import { keepctxPlugin } from "keepctx/plugin";
import { createTransformer } from "keepctx/transform";
import ts from "typescript";
import * as vite from "vite";
import { describe, expect, test } from "vitest";
import { createApp, KEPT, manifest, TASK } from "../support/apps.js";
import { esbuild, OUTPUT, rolldown, rollup, viteWith } from "../support/bundlers.js";
import { expectToGoFirst, expectWarning, MODES } from "../support/lowered-suite.js";
import { withPlugins } from "../support/several-suite.js";

const byTsc = (options) => (code) => ts.transpile(code, { module: "esnext", ...options });
const byEsbuild = (options) => (code) => transformSync(code, { target: "es2016", ...options }).code;
const lower = byTsc({ target: "es2016" });

const onTask = (transform) => ({
  name: "compiler",
  enforce: "pre",
  transform: (code, id) => (/task\.[jt]s$/.test(id) ? transform(code, id) : null),
});

const compiler = onTask((code, sourcefile) =>
  transformSync(code, { target: "es2016", sourcemap: true, sourcefile }),
);

const BUILDS = { Vite: viteWith(vite), Rollup: rollup, Rolldown: rolldown };

describe.each(Object.entries(BUILDS))("%s", (_, build) => {
  test("goes ahead of a compiler that is listed first", () =>
    expectToGoFirst("task.js", (project, options) =>
      build(project, { options, before: [compiler] }),
    ));

  test("lets any other plugin read the code as it was written, wherever that is listed", async () => {
    const seen = [];
    const reader = (enforce) => ({
      ...onTask((code) => void seen.push(code)),
      name: "macros",
      enforce,
    });
    const project = await createApp({ "task.js": TASK });
    const create = (bundler) => () => [project.plugin[bundler](), reader(), reader("post")];
    await build({ ...project, plugin: new Proxy({}, { get: (_, bundler) => create(bundler) }) });
    expect(seen).toEqual([TASK, TASK]);
    expect(await project.run(OUTPUT)).toEqual(KEPT);
  });

  test("follows a compiler that reads a file with an exempting comment itself", async () => {
    const source = `// keepctx-ignore\nexport const idle = async () => await 0;\n${TASK}`;
    const project = await createApp({ "task.js": source });
    await build(project, { before: [onTask(() => ({ code: `${source};`, map: null }))] });
    expect(await project.run(OUTPUT)).toEqual(KEPT);
  });

  test.each([
    ["syntax that only a compiler reads", `${TASK} %%`, (code) => code.replace("%%", "")],
    ["a file that a compiler reads itself", TASK, () => TASK],
    [
      "a function that a compiler adds",
      "export const idle = (ctx) => ctx.callAsync(1, async () => {});",
      (code) => code + TASK,
    ],
  ])("still follows it for %s", async (_, source, compile) => {
    const project = await createApp({ "task.js": source });
    await build(project, { before: [onTask((code) => ({ code: compile(code), map: null }))] });
    expect(await project.run(OUTPUT)).toEqual(KEPT);
  });
});

test("Vite: goes ahead of oxc's target", () =>
  expectToGoFirst("task.ts", (project, options) =>
    BUILDS.Vite(project, { options, config: { oxc: { target: "es2016" } } }),
  ));

test.each([
  ["Rolldown", rolldown, { transform: { target: "es2016" } }],
  ["esbuild", esbuild, { target: "es2016" }],
])("%s: goes ahead of its own target", (_, build, config) =>
  expectToGoFirst("task.ts", (project, options) => build(project, { options, config })),
);

describe.each(Object.entries({ ...BUILDS, esbuild }))("a lowered file in %s", (name, build) => {
  const files = { "task.js": byEsbuild()(TASK) };

  test("gets a warning", () =>
    expectWarning("task.js", (project, options) => build(project, { options }), files));

  test("gets none where any plugin's polyfill covers it", async () => {
    const project = await withPlugins(await createApp(files), [{}, { polyfill: true }]);
    expect(await build(project, { browser: true })).toEqual([]);
    expect(await project.run(OUTPUT)).toEqual(KEPT);
    if (name !== "Rollup") expect(await build(project)).toHaveLength(1);
  });
});

test("a lowered dependency gets no warning", async () => {
  const lib = {
    "node_modules/lib/package.json": manifest("lib"),
    "node_modules/lib/index.js": lower(TASK),
  };
  expect(await esbuild(await createApp(lib, "lib"))).toEqual([]);
});

function warningsOf(code, options) {
  const codes = [];
  const { transform } = keepctxPlugin.raw(options, { framework: "rollup" });
  if (transform.filter.code.test(code))
    transform.handler.call({ warn: ({ code }) => codes.push(code) }, code, "/app/a.js");
  return codes;
}

describe.each([
  ["TypeScript", lower],
  ["TypeScript for ES5", byTsc({ target: "es5" })],
  ["TypeScript with tslib", byTsc({ target: "es2016", importHelpers: true, module: "commonjs" })],
  ["TypeScript, minified", (code) => byEsbuild({ minify: true })(lower(code))],
  ["esbuild", byEsbuild()],
  ["esbuild, minified", byEsbuild({ minify: true, format: "esm" })],
])("lowered by %s", (_, compile) => {
  const LOWERED = ["KEEPCTX_LOWERED"];
  const warningsInModes = (source) =>
    MODES.map((options) => warningsOf(compile(`${source}; export {};`), options));

  test.each([
    "withAsyncContext(async () => { await a; })",
    "async function load() { await a; } withAsyncContext(load)",
  ])("%s gets a warning", (source) => expect(warningsInModes(source)).toEqual([LOWERED, LOWERED]));

  test('a function outside a wrapper gets one only with "all"', () => {
    const source = "withAsyncContext(() => {}); other(async () => { await a; })";
    expect(warningsInModes(source)).toEqual([[], LOWERED]);
  });

  test("a function that was rewritten first gets none", () => {
    const { code } = createTransformer().transform("withAsyncContext(async () => { await a; })");
    expect(warningsInModes(code)).toEqual([[], []]);
  });
});

test.each([
  lower("withAsyncContext(async () => 1)"),
  lower("// keepctx-ignore-file\nwithAsyncContext(async () => { await a; })"),
  lower("a;\n// keepctx-ignore\nwithAsyncContext(async () => { await a; })"),
  lower('import "keepctx/polyfill"; withAsyncContext(async () => { await a; })'),
  'withAsyncContext(saga(function* () { yield "__awaiter(this, void 0, void 0, function* () {})"; }))',
])("no warning is due (%#)", (code) => {
  for (const options of MODES) expect(warningsOf(code, options)).toEqual([]);
});
