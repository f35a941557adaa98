import { execFileSync } from "node:child_process";
import { TraceMap, originalPositionFor } from "@jridgewell/trace-mapping";
import babel from "@babel/core";
import hermes from "hermes-parser";
import ts from "typescript";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import keepctx from "../../../dist/babel.js";
import { cases, usingCases } from "../../conformance/cases.js";
import { actualTrace, expectedTrace, sourceOf } from "../../conformance/oracle.js";
import { createProject } from "../../plugin/support/project.js";

const BASE = { cwd: import.meta.dirname, configFile: false, babelrc: false, filename: "a.js" };
const NATIVE = { presets: ["module:@react-native/babel-preset"] };
const compile = (code, config) =>
  babel.transformSync(code, { ...BASE, plugins: [keepctx], ...config });
const suspensions = (code) => code.split(/__scope\d*\.suspend\(/).length - 1;
const WRAPPED = "withAsyncContext(async () => { await 0 })";

function spyOnWarnings() {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  return warn.mock.calls;
}

test("every case equals AsyncLocalStorage", async () => {
  for (const [name, body] of Object.entries(cases)) {
    const source = sourceOf(body);
    const { code } = compile(source, { sourceType: "script" });
    expect(await actualTrace(code), name).toEqual(await expectedTrace(source));
  }
});

test("every case has the statements, functions and branches that it has without keepctx", () => {
  function measure(source, ...plugins) {
    let coverage;
    const istanbul = ["istanbul", { onCover: (_, data) => (coverage = data) }];
    compile(source, { sourceType: "script", plugins: [istanbul, ...plugins] });
    const places = (map) =>
      Object.values(map).map((each) => JSON.stringify({ ...each, name: null }));
    return [coverage.statementMap, coverage.fnMap, coverage.branchMap].map((map) =>
      places(map).sort(),
    );
  }
  for (const [name, body] of Object.entries({ ...cases, ...usingCases })) {
    // Such a loop is taken apart, as docs/babel.md says.
    if (/for \(await using \w+ =/.test(body)) continue;
    expect(measure(sourceOf(body), keepctx), name).toEqual(measure(sourceOf(body)));
  }
});

describe.for(
  Object.entries({
    JavaScript: ["a.js", "", {}],
    TypeScript: [
      "a.tsx",
      "enum E { A } const view = <T,>(a: T) => <b>{a as T}</b>;",
      { presets: ["@babel/preset-typescript", "@babel/preset-react"] },
    ],
    Flow: [
      "a.js",
      "/* @flow */ opaque type T = {| +a: ?string |}; make<T>((1: any), <b />);",
      { presets: ["@babel/preset-flow", "@babel/preset-react"] },
    ],
    "Flow that only Hermes's parser reads": [
      "a.js",
      "/* @flow */ type G = { get a(): T }; component A(b: keyof T) { try {} catch (e: unknown) {} return <i>{b as T}</i> }",
      NATIVE,
    ],
  }),
)("in %s", ([, [filename, head, config]]) => {
  const source = `${head}
    withAsyncContext(async () => {   const a = await first(  second  );

      for await (const { b } of third) fourth(b)
      return   fifth
    });
    // keepctx-ignore
    withAsyncContext(async () => { await sixth });`;

  test("the map leads from each name to its line and column", () => {
    const { code, map } = compile(source, { ...config, filename, sourceMaps: true });
    const find = (text, name) => {
      const lines = text.slice(0, text.indexOf(name)).split("\n");
      return { line: lines.length, column: lines.at(-1).length };
    };
    for (const name of ["first", "second", "third", "fourth", "fifth", "sixth"]) {
      const found = originalPositionFor(new TraceMap(map), find(code, name));
      expect(found, name).toMatchObject(find(source, name));
    }
  });

  test("only the function with no comment is rewritten", () => {
    const { code } = compile(source, { ...config, filename });
    expect(code).toMatch(/\.suspend\(first\(/);
    expect(code).toMatch(/(await|yield) sixth/);
  });

  test("the code around it comes out as it does without keepctx", () => {
    const before = (plugins) =>
      compile(`"use client"; require("a"); /* above */ start(); ${head} end(); ${WRAPPED}`, {
        ...config,
        filename,
        plugins,
      }).code.match(/start\(\)[^]*end\(\)/)[0];
    expect(before([keepctx])).toBe(before([]));
  });
});

test("a function behind a Flow cast is reached", () => {
  const source = "const f = async () => { await 0 }; withAsyncContext((f: any))";
  expect(suspensions(compile(source, { presets: ["@babel/preset-flow"] }).code)).toBe(1);
});

test.for([true, false])("a ready tree is rewritten (with its source: %s)", (hasSource) => {
  const source = `hook useA(a: T) { return ${WRAPPED} }`;
  const tree = hermes.parse(source, { babel: true });
  const config = { ...BASE, ...NATIVE, plugins: [keepctx] };
  expect(suspensions(babel.transformFromAstSync(tree, hasSource ? source : "", config).code)).toBe(
    1,
  );
});

test("a tree in a syntax that the config does not turn on is rewritten too", () => {
  const tree = hermes.parse(`const a: T = ${WRAPPED}`, { babel: true });
  const { code } = babel.transformFromAstSync(tree, "", { ...BASE, plugins: [keepctx] });
  expect(code).toMatch(/const a: T = [^]*\.suspend\(0\)/);
});

test("several entries all apply, in any order, and none rewrites a function again", () => {
  const source = ["one", "two", "other"]
    .map((name) => `${name}(async () => { await 0 });`)
    .join("");
  const [one, two] = ["one", "two"].map((name) => [keepctx, { wrappers: [name] }, name]);
  const all = [keepctx, { asyncFunctions: "all" }];
  const counts = [
    [one, two],
    [one, all, two],
    [all, two, one],
  ].map((plugins) => suspensions(compile(source, { plugins }).code));
  expect(counts).toEqual([2, 3, 3]);
});

test("it runs ahead of a plugin that is listed before it", () => {
  const plugins = ["@babel/plugin-transform-async-to-generator", keepctx];
  expect(compile(WRAPPED, { plugins }).code).toMatch(/yield __scope\.suspend\(0\)/);
});

test("include and exclude start at Babel's root", () => {
  const plugins = [[keepctx, { include: "src", exclude: "**/b.js" }]];
  const count = (filename) => suspensions(compile(WRAPPED, { plugins, filename }).code);
  expect(["src/a.js", "src/b.js", "lib/a.js"].map(count)).toEqual([1, 0, 0]);
  expect(suspensions(compile(WRAPPED, { filename: undefined }).code)).toBe(1);
});

test("a bad option is refused", () => {
  expect(() => compile("", { plugins: [[keepctx, { polyfill: true }]] })).toThrow(
    'Unknown option "polyfill"',
  );
});

test("a function out of reach gets a warning with its place, except in a dependency", async () => {
  const source = `import {f} from "f";\n\n   withAsyncContext(   f)`;
  const project = await createProject({ "a.js": source });
  const warnings = spyOnWarnings();
  for (const file of ["a.js", "node_modules/a/a.js"])
    compile(source, { filename: project.path(file) });
  expect(warnings).toEqual([[expect.stringContaining("a.js:3:24: withAsyncContext is given")]]);
});

test("an include that names nothing gets a warning", async () => {
  const source = "withAsyncContext(async () => await 0)";
  const { root, path } = await createProject({ "src/a.js": source });
  const warnings = spyOnWarnings();
  compile(source, { root, filename: path("src/a.js"), plugins: [[keepctx, { include: "scr" }]] });
  expect(warnings).toEqual([[expect.stringContaining('KEEPCTX_NOTHING_INCLUDED: include: "scr"')]]);
});

test("an entry does not warn of what another one rewrites, or has said", () => {
  const warnings = spyOnWarnings();
  const source = `import { f } from "f"; withAsyncContext(f)`;
  compile(source, { plugins: [keepctx, [keepctx, { asyncFunctions: "all" }, "app"]] });
  expect(warnings).toEqual([]);
  compile(source, { plugins: [keepctx, [keepctx, {}, "app"]] });
  expect(warnings).toHaveLength(1);
});

test.for([{}, { asyncFunctions: "all" }])(
  "async that was lowered first gets a warning, with %j",
  (options) => {
    const warnings = spyOnWarnings();
    const { outputText } = ts.transpileModule(WRAPPED, { compilerOptions: { target: "es2016" } });
    compile(outputText, { plugins: [[keepctx, options]] });
    expect(warnings).toEqual([[expect.stringMatching(/KEEPCTX_LOWERED: .*a\.js: .* ES2018/)]]);
  },
);

test("it works in Babel 8, which needs a later Node", () => {
  const script = `
    import { transformAsync } from "babel8";
    const config = { plugins: ["../../../dist/babel.js"], parserOpts: { plugins: ["typescript"] } };
    console.log((await transformAsync("withAsyncContext(async <T>(a: T) => await a)", config)).code);`;
  const args = ["24", "--input-type=module", "-e", script];
  const output = execFileSync("../../support/node", args, { cwd: BASE.cwd });
  expect(String(output)).toMatch(/<T,?>\(a: T\)[^]*\.suspend\(a\)/);
});
