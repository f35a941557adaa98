import babel from "@babel/core";
import hermes from "hermes-parser";
import ts from "typescript";
import { expect, onTestFinished, test, vi } from "vitest";
import keepctx from "../../../dist/babel.js";
import { createProject } from "../../plugin/support/project.js";
import { BASE, compile, NATIVE, suspensions, WRAPPED } from "./compile.js";

function spyOnWarnings() {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  return warn.mock.calls;
}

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

test("an exclude that can match nothing gets a warning, in a file that is rewritten", async () => {
  const { root, path } = await createProject({ "src/a.js": WRAPPED });
  const warnings = spyOnWarnings();
  const plugins = [[keepctx, { exclude: /^src\// }]];
  compile(WRAPPED, { root, filename: path("src/a.js"), plugins });
  expect(warnings).toEqual([[expect.stringContaining("KEEPCTX_NOTHING_EXCLUDED")]]);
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

test('"all" adds no import, to a module or a script', () => {
  const plugins = [[keepctx, { asyncFunctions: "all" }]];
  for (const head of ['import "a";', 'require("a");', ""]) {
    const { code } = compile(`${head} async function f() { await 0 }`, { plugins });
    expect(suspensions(code)).toBe(1);
    expect(code).not.toContain('"keepctx"');
  }
});

test.for([
  ["metro", true],
  ["babel-loader", true],
  ["babel-jest", false],
])("a throw keeps a require out of `try` only for a bundler: %s", ([name, throws]) => {
  const { code } = compile(`async () => await require("a")`, {
    plugins: [[keepctx, { asyncFunctions: "all" }]],
    caller: { name },
  });
  expect(code).toContain(".suspend(");
  expect(code.includes("throw")).toBe(throws);
});

test("a caller that has no modules gets a require of the helperModule", () => {
  const { code } = compile(WRAPPED, {
    plugins: [[keepctx, { helperModule: "jobs" }]],
    caller: { name: "babel-jest", supportsStaticESM: false },
  });
  expect(code).toContain('require("jobs").executeAsync');
});
