// For what is particular to esbuild, the oracle is the same build with no plugin.
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import * as esbuild from "esbuild";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { createApp, KEPT, LOST, manifest, PRINT, TASK } from "../support/apps.js";
import { positionOf, testBuilds } from "../support/build-suite.js";
import { esbuild as buildApp, OUTPUT } from "../support/bundlers.js";
import { createProject } from "../support/project.js";
import { testPlainScripts, testWholeProgram } from "../support/whole-program-suite.js";

const ALL = { asyncFunctions: "all" };
const SOURCE = `interface Gone {\n}\nexport async function job(n: number) { first(await (n as 1), "marker"); }\n`;

const compiled = await esbuild.transform(SOURCE, { loader: "ts", sourcemap: true });
const MAP = { ...JSON.parse(compiled.map), sources: ["../src/job.ts"] };
const linkedTo = (url) => `${compiled.code}//# sourceMappingURL=${url}\n`;
const inline = (map) => linkedTo(`data:application/json;base64,${btoa(JSON.stringify(map))}`);
const external = (map, url = "job.js.map") => ({
  "lib/job.js": linkedTo(url),
  [`lib/${decodeURIComponent(url)}`]: JSON.stringify(map),
});

async function expectSameMap(project, config, plugins = [project.plugin.esbuild(ALL)]) {
  async function build(plugins) {
    const settings = { outfile: "out/a.js", bundle: true, external: ["keepctx"], sourcemap: true };
    const { outputFiles } = await esbuild.build({
      absWorkingDir: project.root,
      write: false,
      logLevel: "silent",
      plugins,
      ...settings,
      ...config,
    });
    const [text, code] = outputFiles.map((file) => file.text);
    // esbuild writes each source that it gets from a map as a URL.
    const map = text.replace("%3Cstdin%3E", "<stdin>");
    const { sources, sourcesContent } = JSON.parse(map);
    const lookUp = (part) => originalPositionFor(new TraceMap(map), positionOf(code, part));
    return { code, map: { sources, sourcesContent, places: ["first(", '"marker"'].map(lookUp) } };
  }
  const [withPlugin, without] = [await build(plugins), await build([])];
  expect(withPlugin.code).toContain(".resume(");
  expect(withPlugin.map).toEqual(without.map);
}

describe("a file's own source map", () => {
  test.each(
    Object.entries({
      inline: { "lib/job.js": inline(MAP) },
      "percent-encoded": {
        "lib/job.js": linkedTo(`data:application/json,${encodeURIComponent(JSON.stringify(MAP))}`),
      },
      external: external(MAP),
      "in another folder": external({ ...MAP, sources: ["../../src/job.ts"] }, "my%20maps/a.map"),
      "with a sourceRoot": external({ ...MAP, sourceRoot: "../src/", sources: ["job.ts"] }),
      "with a sourceRoot, elsewhere": external(
        { ...MAP, sourceRoot: "../../src", sources: ["job.ts"] },
        "maps/a.map",
      ),
      "with URLs": external({ ...MAP, sources: ["webpack://lib/./job.ts"] }, "maps/a.map"),
      "with no contents": external({ ...MAP, sourcesContent: undefined }),
      "with no mappings": external({ ...MAP, mappings: "" }),
      "with an unused source": external({ ...MAP, sources: [...MAP.sources, "b.ts"] }),
      "in sections": external({
        version: 3,
        sections: [{ offset: { line: 0, column: 0 }, map: MAP }],
      }),
      "in a block comment": {
        ...external(MAP),
        "lib/job.js": `${compiled.code}/*# sourceMappingURL=job.js.map */`,
      },
      "above more code": { ...external(MAP), "lib/job.js": `${linkedTo("job.js.map")}more();` },
      "named only in a string": {
        ...external(MAP),
        "lib/job.js": `log(\`\n//# sourceMappingURL=job.js.map\n\`);${compiled.code}`,
      },
      missing: { "lib/job.js": linkedTo("job.js.map") },
      absent: { "lib/job.js": compiled.code },
    }),
  )("%s", async (_, files) => {
    const project = await createProject({ "src/job.ts": SOURCE, ...files });
    await expectSameMap(project, { entryPoints: ["lib/job.js"] });
  });

  test.each(["a b/[id] é.ts", "c#/100%25 #1.ts"])("of a file named %s", async (file) => {
    await expectSameMap(await createProject({ [file]: SOURCE }), { entryPoints: [file] });
  });

  test("is read again in a rebuild", async () => {
    const project = await createProject(external(MAP));
    const context = await esbuild.context({
      absWorkingDir: project.root,
      entryPoints: ["lib/job.js"],
      outfile: "a.js",
      sourcemap: true,
      plugins: [project.plugin.esbuild(ALL)],
    });
    onTestFinished(() => context.dispose());
    await context.rebuild();
    project.write(external({ ...MAP, sources: ["moved.ts"] }));
    await context.rebuild();
    expect(JSON.parse(project.read("a.js.map")).sources).toEqual(["lib/moved.ts"]);
  });
});

describe("stdin", () => {
  const PROGRAM = `
    import { createContext } from "keepctx";
    ${TASK}
    const ctx = createContext();
    Promise.all([task(ctx, "a"), task(ctx, "b")]).then((all) => console.log(JSON.stringify(all)));`;

  async function run(stdin, options) {
    const project = await createProject({});
    const config = { entryPoints: [], stdin: { resolveDir: project.root, ...stdin } };
    expect(await buildApp(project, { options, config })).toEqual([]);
    return project.run(OUTPUT);
  }

  test.each([
    ["as text", { contents: PROGRAM }],
    ["as bytes", { contents: new TextEncoder().encode(PROGRAM) }],
    ["as TypeScript", { contents: `${PROGRAM} let a: 1 = <1>1;`, loader: "ts" }],
    ["from a component", { contents: PROGRAM, sourcefile: "a.html" }],
  ])("keeps context %s", async (_, stdin) => expect(await run(stdin)).toEqual(KEPT));

  test("is excluded by its sourcefile", async () => {
    const stdin = { contents: PROGRAM, sourcefile: "old/a.js" };
    expect(await run(stdin, { exclude: "old" })).toEqual(LOST);
  });

  test("finds the helper with no resolveDir", async () => {
    const contents = "(async () => console.log(await 1))();";
    expect(await run({ contents, resolveDir: undefined }, ALL)).toBe(1);
  });

  test("is left alone as text", async () => {
    const project = await createProject({
      "print.js": `import text from "./${OUTPUT}"; console.log(JSON.stringify(text));`,
    });
    await buildApp(project, {
      config: { entryPoints: [], stdin: { contents: TASK, loader: "text" } },
    });
    expect(await project.run("print.js")).toBe(TASK);
  });

  test.each([
    [{}],
    [{ sourcefile: "src/job.ts" }],
    [{ resolveDir: "lib" }],
    [{ resolveDir: "lib", sourcefile: "src/job.ts" }],
    [{ resolveDir: "lib", sourcefile: "job.js", contents: inline(MAP) }],
  ])("keeps its place in the source map (%#)", async ({ resolveDir, ...fields }) => {
    const project = await createProject({});
    const stdin = { contents: SOURCE, loader: "ts", ...fields };
    if (resolveDir) stdin.resolveDir = project.path(resolveDir);
    await expectSameMap(project, { stdin });
  });

  test("and inject are the user's again after the build", async () => {
    const project = await createProject({});
    const plugins = [ALL, { ...ALL, polyfill: true }].map((each) => project.plugin.esbuild(each));
    const config = { stdin: { contents: TASK }, bundle: true, write: false, plugins };
    const before = { ...config };
    await esbuild.build(config);
    expect(config).toEqual(before);
  });
});

test("several plugins all apply, from two copies of keepctx, with one exact map", async () => {
  const project = await createProject({
    "main.js": `
      import { createContext } from "keepctx";
      const ctx = createContext();
      const one = (job) => ctx.callAsync("a", job), two = (job) => ctx.callAsync("b", job);
      Promise.all([one(async () => (await 0, ctx.tryUse())), two(async () => (await 0, ctx.tryUse()))])
        .then((all) => console.log(JSON.stringify(all)));`,
    "mapped.js": `one(async () => await 0); two(async () => first(await 0, "marker"));`,
  });
  const { plugin: copy } = await createProject({});
  const plugins = [
    copy.esbuild({ asyncFunctions: ["unused"] }),
    project.plugin.esbuild({ asyncFunctions: ["one"] }),
    copy.esbuild({ asyncFunctions: ["two"] }),
  ];
  await buildApp(project, { config: { plugins } });
  expect(await project.run(OUTPUT)).toEqual(KEPT);
  await expectSameMap(project, { entryPoints: ["mapped.js"] }, plugins);
});

test("a file in another plugin's namespace is left to that plugin", async () => {
  const project = await createApp({ "task.js": TASK, "main.js": PRINT });
  const stub = {
    name: "stub",
    setup({ onResolve, onLoad }) {
      onResolve({ filter: /task/ }, () => ({ path: project.path("task.js"), namespace: "stub" }));
      onLoad({ filter: /./, namespace: "stub" }, () => ({ contents: "export let task = () => 0" }));
    },
  };
  await buildApp(project, { config: { plugins: [project.plugin.esbuild(), stub] } });
  expect(await project.run(OUTPUT)).toEqual([0, 0]);
});

test.each([
  ["./server.js", "./server.js"],
  ["./server", "./server"],
  ["server.js", "./server"],
  ["server", "server"],
])("%s stays out of a browser's bundle when its package turns it off", async (key, specifier) => {
  const server = "globalThis.loaded = true; export const job = async () => await 0;";
  const project = await createProject({
    "main.js": 'import "lib"; console.log(JSON.stringify(globalThis.loaded ?? false));',
    "node_modules/lib/package.json": manifest("lib", { browser: { [key]: false } }),
    "node_modules/lib/index.js": `import "${specifier}";`,
    "node_modules/lib/server.js": server,
    "node_modules/server/index.js": server,
  });
  for (const plugins of [[], [project.plugin.esbuild(ALL)]]) {
    await buildApp(project, { browser: true, config: { plugins } });
    expect(await project.run(OUTPUT)).toBe(false);
  }
  await buildApp(project, { options: ALL });
  expect(await project.run(OUTPUT)).toBe(true);
});

test("polyfill is refused in a browser build that does not bundle", async () => {
  const settings = { options: { polyfill: true }, browser: true, config: { bundle: false } };
  const building = buildApp(await createApp({}), settings);
  await expect(building).rejects.toThrow("polyfill needs bundle: true");
});

const QUOTE_TASK = `import text from "./task.js"; console.log(JSON.stringify(text));`;

testBuilds(buildApp);

test("keeps the loader that the build gives to an extension", async () => {
  const project = await createApp({ "task.js": `${TASK} export const unused = () => <p />;` });
  await buildApp(project, { config: { loader: { ".js": "jsx" } } });
  expect(await project.run(OUTPUT)).toEqual(KEPT);
});

test.each([
  ["by its extension", QUOTE_TASK.replace(".js", ".txt.js"), { ".txt.js": "text" }],
  ["by an import attribute", QUOTE_TASK.replace(";", ' with { type: "text" };'), {}],
])("leaves a script alone that is loaded as text %s", async (_, main, loader) => {
  const project = await createApp({ "task.js": TASK, "task.txt.js": TASK, "main.js": main });
  await buildApp(project, { config: { loader } });
  expect(await project.run(OUTPUT)).toBe(TASK);
});

testWholeProgram(buildApp);
testPlainScripts(buildApp);

test("a warning about an unchanged file is printed, unless the log is off", async () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  const project = await createApp({ "task.js": "export const task = withAsyncContext(other);" });
  await buildApp(project, { config: { logLevel: "error" } });
  expect(warn).not.toHaveBeenCalled();
  await buildApp(project, { config: { logLevel: undefined } });
  expect(warn.mock.calls).toEqual([[expect.stringContaining("task.js:1:38: withAsyncContext")]]);
});
