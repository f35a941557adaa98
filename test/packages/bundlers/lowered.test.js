import { join } from "node:path";
import { transformSync as babelTransform } from "@babel/core";
import { babel } from "@rollup/plugin-babel";
import typescript from "@rollup/plugin-typescript";
import { transformSync as swcTransform } from "@swc/core";
import * as vite from "vite";
import * as vite5 from "vite5";
import * as vite7 from "vite7";
import { describe, expect, test } from "vitest";
import { keepctxPlugin } from "../../../dist/plugin.js";
import { createProject } from "../../plugin/support/project.js";
import { OUTPUT, rolldown, rollup, viteWith } from "../../plugin/support/bundlers.js";
import * as suite from "../../plugin/support/lowered-suite.js";
import { compile as rewrite } from "../../support/programs.js";
import { builders, installed } from "./webpack-like.js";

const { createTaskApp, expectToGoFirst, expectWarning, MODES } = suite;

const babelFor = (targets) => ({
  configFile: false,
  presets: [[installed("@babel/preset-env"), { targets, modules: false }]],
});

test.each([
  ["Vite", viteWith(vite)],
  ["Rollup", rollup],
  ["Rolldown", rolldown],
])("%s: goes ahead of Babel's plugin", (_, build) =>
  expectToGoFirst("task.js", (project, options) => {
    const plugin = babel({ ...babelFor("ie 11"), babelHelpers: "bundled", include: /task\.js$/ });
    return build(project, { options, before: [plugin] });
  }),
);

test.each([
  ["Vite 5", vite5],
  ["Vite 7", vite7],
])("%s: goes ahead of esbuild's target", (_, version) =>
  expectToGoFirst("task.ts", (project, options) =>
    viteWith(version)(project, { options, config: { esbuild: { target: "es2016" } } }),
  ),
);

test("lets React Compiler go first, so that it still compiles a component", async () => {
  const project = await createProject({
    "main.js": `export function useSave(id) { return { save: async () => { await id } } }`,
  });
  const compiler = "babel-plugin-react-compiler";
  project.link(`node_modules/${compiler}`, join(import.meta.dirname, "node_modules", compiler));
  const plugin = babel({
    configFile: false,
    plugins: [[installed(compiler), { compilationMode: "all" }]],
    babelHelpers: "bundled",
  });
  const external = ["keepctx", "react/compiler-runtime"];
  await rollup(project, { options: { asyncFunctions: "all" }, before: [plugin], external });
  expect(project.read(OUTPUT)).toContain("react/compiler-runtime");
  expect(project.read(OUTPUT)).toContain(".suspend(id)");
});

const COMPILER_OPTIONS = { target: "es2016", module: "esnext", lib: ["es2016"], types: [] };

test("Rollup: warns of TypeScript's plugin, which reads the file itself", () =>
  expectWarning("task.ts", async (project, options) => {
    project.link("node_modules/tslib", installed("tslib"));
    const compilerOptions = { ...COMPILER_OPTIONS, moduleResolution: "bundler", noCheck: true };
    project.write({ "tsconfig.json": JSON.stringify({ compilerOptions, files: ["task.ts"] }) });
    const plugin = typescript({
      tsconfig: project.path("tsconfig.json"),
      filterRoot: project.root,
    });
    return rollup(project, { options, before: [plugin] });
  }));

const tsLoader = (options, compilerOptions) => ({
  loader: installed("ts-loader"),
  options: { ...options, compilerOptions: { ...COMPILER_OPTIONS, ...compilerOptions } },
});

describe.each(Object.entries(builders))("%s", (name, buildWith) => {
  const build = (use, settings) => (project, options) =>
    buildWith(project, { options, compiler: { test: /task\.[jt]s$/, use }, ...settings });
  const swc = name === "rspack" ? "builtin:swc-loader" : installed("swc-loader");

  test.each([
    ["babel-loader", "task.js", { loader: installed("babel-loader"), options: babelFor("ie 11") }],
    ["swc-loader", "task.js", { loader: swc, options: { jsc: { target: "es5" } } }],
    ["ts-loader with transpileOnly", "task.ts", tsLoader({ transpileOnly: true })],
  ])("goes ahead of %s", (_, file, use) => expectToGoFirst(file, build(use)));

  const checking = (compilerOptions) =>
    tsLoader({ onlyCompileBundledFiles: true }, compilerOptions);

  test("warns of a ts-loader that checks types", () =>
    expectWarning(
      "task.ts",
      build(checking({ lib: ["es2016", "webworker"], skipLibCheck: true })),
    ));

  // In this build Rspack reports no type error, with or without the plugin.
  if (name === "webpack")
    test("leaves that check as it is", async () => {
      const source = `export const task = (ctx: any) => ctx.callAsync(1, async () => { const n: number = await "a"; });`;
      const project = await createTaskApp("task.ts", { "task.ts": source });
      const check = (each) =>
        build(checking({ strict: true, target: "es2022" }))(each, {}).catch(
          ({ message }) => message,
        );
      const plugin = { [name]: () => [] };
      const outcome = await check(project);
      expect(outcome).toEqual(await check({ ...project, plugin }));
      expect(outcome).toMatch(/task\.ts\(1,72\)[^]*TS2322/);
    });

  test("keepctx/loader warns when it runs after the compiler", () =>
    expectWarning("task.ts", build(tsLoader({ transpileOnly: true }), { loader: true })));
});

const byBabel = (targets) => (code) => babelTransform(code, babelFor(targets)).code;
const bySwc =
  (target, externalHelpers, type = "es6") =>
  (code) =>
    swcTransform(code, { jsc: { target, externalHelpers }, module: { type } }).code;
const byOxc = async (code) =>
  (await vite.transformWithOxc(code, "a.js", { target: "es2016" })).code;

describe.each([
  ["Babel", byBabel("chrome 52")],
  ["Babel for ES5", byBabel("ie 11")],
  ["SWC", bySwc("es2016", false)],
  ["SWC for ES5, with imported helpers", bySwc("es5", true)],
  ["SWC, with required helpers", bySwc("es2016", true, "commonjs")],
  ["oxc", byOxc],
])("lowered by %s", (_, compile) => {
  async function warningsOf(source, options) {
    const code = await compile(`${source} export {};`);
    const codes = [];
    const { transform } = keepctxPlugin.raw(options, { framework: "rollup" });
    expect(code).toMatch(transform.filter.code);
    transform.handler.call({ warn: ({ code }) => codes.push(code) }, code, "/app/a.js");
    return codes;
  }

  test.each([
    "withAsyncContext(async (a) => { await a; });",
    "async function load() { await a; } withAsyncContext(load);",
    "withAsyncContext(async function* () { await a; });",
    'withAsyncContext(async () => { await "keepctx_v1"; });',
  ])("%s gets a warning", async (source) => {
    for (const options of MODES)
      expect(await warningsOf(source, options)).toEqual(["KEEPCTX_LOWERED"]);
  });

  test.each([
    "export const task = withAsyncContext(async () => { await a; });",
    "export const task = async () => { await a; };",
  ])("%s gets none if it was rewritten first", async (source) => {
    const all = { asyncFunctions: "all" };
    expect(await warningsOf(rewrite(source, all), all)).toEqual([]);
  });
});
