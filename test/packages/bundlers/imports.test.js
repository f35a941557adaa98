// What a bundler makes of the imports in a rewritten function must be what it makes of them without
// the plugin.
import { readdirSync } from "node:fs";
import { promisify } from "node:util";
import { rspack } from "@rspack/core";
import * as esbuild from "esbuild";
import * as vite from "vite";
import * as vite7 from "vite7";
import { expect, test } from "vitest";
import webpack from "webpack";
import { esbuildWith, rolldown, rollup, viteWith } from "../../plugin/support/bundlers.js";
import { createProject } from "../../plugin/support/project.js";
import { builders } from "./webpack-like.js";

const options = { asyncFunctions: "all" };

/** Each body becomes a function, and names the module of its own number in place of `M`. */
const mainOf = (bodies) =>
  bodies
    .map((body, index) => body.replaceAll("M", `"./module${index}.js"`))
    .map((body, index) => `globalThis.task${index} = async (items) => { await 0; ${body} };\n`)
    .join("");

const namedIn = (bodies, text) => bodies.filter((_, index) => text.includes(`module${index}.`));

const withoutPlugin = (project) => ({ ...project, plugin: new Proxy({}, { get: () => () => [] }) });

const LOADS = [
  "require(M)",
  "require.resolve(M)",
  "await import(M)",
  "return import(M)",
  "return await import(M)",
  "const { a } = await import(M); a()",
  "const { a = items.pop() } = await import(M); a()",
  "const [a] = await import(M); a()",
  "(await import(M)).a()",
  "(await import(M))?.a()",
  "await Promise.all([import(M)])",
  "await import(M).catch(() => {})",
  "await import(items ? M : M)",
  "await import(items.pop() ? M : M)",
  "await import(/* webpackIgnore: true */ M)",
  "items.map(() => require(M))",
  "for (const item of items) await require(M)",
  "for await (const item of items) require(M)",
  "try { await items } catch ({ code }) { require(M) }",
  "if (items) { await using held = items; require(M) }",
];
const REQUESTS = LOADS.flatMap((load) => [load, `try { ${load} } catch ({ code }) {}`]);

const reportOfWebpack = (name, bundler) => async (project) => {
  const stats = await promisify(bundler)({
    mode: "none",
    context: project.root,
    entry: "./main.js",
    output: { path: project.path("out") },
    plugins: [project.plugin[name](options)].flat(),
  });
  const { errors, warnings } = stats.toJson({ all: false, errors: true, warnings: true });
  // Rspack goes on to quote the lines around.
  const missing = (all) => all.map(({ message }) => /resolve '.*?'/.exec(message)?.[0]).join();
  return { errors: missing(errors), warnings: missing(warnings) };
};

async function reportOfEsbuild(project) {
  const { errors, warnings } = await esbuild
    .build({
      entryPoints: [project.path("main.js")],
      bundle: true,
      platform: "node",
      write: false,
      logLevel: "silent",
      plugins: [project.plugin.esbuild(options)].flat(),
    })
    .catch((failure) => failure);
  const missing = (all) => all.map(({ text }) => text).join();
  return { errors: missing(errors), warnings: missing(warnings) };
}

test.for([
  ["esbuild", reportOfEsbuild],
  ["webpack", reportOfWebpack("webpack", webpack)],
  ["Rspack", reportOfWebpack("rspack", rspack)],
])("%s: a missing module fails the build, and an optional one does not", async ([, report]) => {
  const project = await createProject({ "package.json": "{}", "main.js": mainOf(REQUESTS) });
  async function outcomeOf(each) {
    const { errors, warnings } = await report(each);
    return { fail: namedIn(REQUESTS, errors), warn: namedIn(REQUESTS, warnings) };
  }
  const expected = await outcomeOf(withoutPlugin(project));
  expect(expected.fail).toContain("require(M)");
  expect(expected.fail).not.toContain("try { require(M) } catch ({ code }) {}");
  expect(await outcomeOf(project)).toEqual(expected);
});

const PICKS = [
  "const { used } = await import(M); used()",
  "const { used: renamed = items.pop() } = await import(M); renamed()",
  "const { used: { name } } = await import(M); return name",
  "const lazy = await import(M); lazy.used()",
  "let used; ({ used } = await import(M)); used()",
  "let used; if (items) ({ used } = await import(M)); used()",
  "const used = (await import(M)).used; used()",
  "return (await import(M)).used",
  "(await import(M)).used(items)",
  "new (await import(M)).used()",
  "await import(M).then(({ used }) => used())",
  "for await (const item of items) { const { used } = await import(M); used() }",
  "try { const { used } = await import(M); used() } catch {}",
  "if (false) await import(M)",
  'if ("production" !== "production") { const lazy = await import(M); items.push(lazy) }',
];

test.for([
  ["Rollup", rollup],
  ["Rolldown", rolldown],
  ["Vite 7", viteWith(vite7)],
  ["Vite 8", viteWith(vite)],
  ["esbuild", esbuildWith(esbuild.build)],
  ...Object.entries(builders),
])("%s: ships the same exports, chunks and branches", async ([name, build]) => {
  const modules = PICKS.map((_, index) => [
    `module${index}.js`,
    `export function used() { console.log("USED module${index}.") }
     export function spare() { console.log("SPARE module${index}.") }`,
  ]);
  const files = {
    ...Object.fromEntries(modules),
    "debug.js": 'export const debug = () => console.log("DEAD branch");',
    "main.js": `import { debug } from "./debug.js";
      ${mainOf([...PICKS, "if (false) debug()", "items.push(0 && debug())"])}`,
  };
  // These two drop unused code only as they minify.
  const config = name in builders ? { optimization: { minimize: true } } : undefined;

  async function outputOf(project) {
    const warnings = await build(project, { options, config });
    const scripts = readdirSync(project.path("out"), { recursive: true }).filter((file) =>
      file.endsWith("js"),
    );
    const text = scripts.map((file) => project.read(`out/${file}`)).join();
    const shipped = (word) => namedIn(PICKS, `${text.match(new RegExp(`${word} \\w+\\.`, "g"))}`);
    const same = {
      warnings,
      chunks: scripts.length,
      used: shipped("USED"),
      spare: shipped("SPARE"),
      dead: text.includes("DEAD"),
    };
    return { same, isRewritten: text.includes(".suspend(") };
  }
  const expected = await outputOf(withoutPlugin(await createProject(files)));
  expect(expected.same.used).toContain(PICKS[0]);
  expect(await outputOf(await createProject(files))).toEqual({ ...expected, isRewritten: true });
});

test("Vite: finds a glob and a comment, and warns of no annotation", async () => {
  const project = await createProject({
    "pages/home.js": 'export default "HOME page";',
    "main.js": `
      globalThis.open = async (name) => (await import.meta.glob("./pages/*.js")[name]()).default;
      globalThis.load = async (url) => { const { a } = await import(/* @vite-ignore */ url); a() };
      globalThis.make = async (Box) => /* @__PURE__ */ new Box(await 1);`,
  });
  expect(await viteWith(vite7)(project, { options })).toEqual([]);
  const [chunk] = readdirSync(project.path("out/assets")).filter((file) => file.endsWith(".js"));
  expect(project.read(`out/assets/${chunk}`)).toContain("HOME page");
});
