import { createRequire } from "node:module";
import { describe, expect, test } from "vitest";
import keepctx from "../../../dist/babel.js";
import { cases, usingCases } from "../../conformance/cases.js";
import { sourceOf } from "../../conformance/oracle.js";
import { ALL, compile, NATIVE, suspensions, WRAPPED } from "./compile.js";
import { createContext } from "../../../dist/index.js";

const OLD_TARGETS = ["@babel/preset-env", { targets: "chrome 50", modules: false }];
const LOWERING = [
  "@babel/plugin-transform-async-generator-functions",
  "@babel/plugin-transform-async-to-generator",
];

/** The ways to list another plugin and keepctx. Presets run last to first. */
const ORDERS = {
  "before keepctx": (other, own) => ({ plugins: [other, ...own] }),
  "after keepctx": (other, own) => ({ plugins: [...own, other] }),
  "in a preset": (other, own) => ({ plugins: own, presets: [OLD_TARGETS, { plugins: [other] }] }),
  "with keepctx in a preset": (other, own) => ({
    plugins: [other],
    presets: [{ plugins: own }, OLD_TARGETS],
  }),
  "after the lowering": (other, own) => ({ plugins: [...LOWERING, ...own, other] }),
  "beside React Native's preset": (other, own) => ({ ...NATIVE, plugins: [...own, other] }),
};

describe.for(Object.entries(ORDERS))("listed %s", ([, arrange]) => {
  test("React Compiler compiles the same components", () => {
    const source = `
      export function Profile({ id }) {
        const load = async () => { show(await fetchUser(id)) };
        useEffect(() => { load() }, [load]);
        return <p>{id}</p>;
      }
      export function useSave(id) { return useAction(async () => { await save(id) }) }
      export function Skipped() { "use no memo"; return <p onClick={async () => { await 0 }} /> }`;
    function observe(...own) {
      const events = [];
      const logEvent = (_, { kind, fnName, memoSlots }) => events.push([kind, fnName, memoSlots]);
      const config = arrange(["babel-plugin-react-compiler", { logger: { logEvent } }], own);
      const { code } = compile(source, { ...config, parserOpts: { plugins: ["jsx"] } });
      return { events, suspensions: suspensions(code) };
    }
    const { events } = observe();
    expect(events.filter(([kind]) => kind === "CompileSuccess")).toHaveLength(2);
    expect(observe(ALL)).toEqual({ events, suspensions: 3 });
  });

  test("a macro reads the code as it was written", () => {
    const { createMacro } = createRequire(import.meta.url)("babel-plugin-macros");
    const macro = createMacro(({ references, babel }) => {
      for (const { parentPath } of references.default) {
        parentPath.replaceWith(babel.types.stringLiteral(String(parentPath.get("arguments.0"))));
      }
    });
    const other = ["macros", { require: () => macro, resolvePath: (path) => path }];
    const source = `import quote from "quote.macro";
      export const f = async () => { await send(quote(async () => await x)) }`;
    const { code } = compile(source, arrange(other, [ALL]));
    expect(code).toContain('__scope.suspend(send("async () => await x"))');
  });

  test("styled-components gives the same names", () => {
    const source = `import styled from "styled-components";
      export const Box = styled.div.attrs({ onClick: async () => { await save() } })\`color: red;\`;`;
    const observe = (...own) => compile(source, arrange("styled-components", own)).code;
    const names = (code) => code.match(/(displayName|componentId): ?"[^"]*"/g);
    expect(names(observe())).toHaveLength(2);
    const code = observe(ALL);
    expect([names(code), suspensions(code)]).toEqual([names(observe()), 1]);
  });
});

test("every case has the coverage map that it has without keepctx", () => {
  function measure(source, ...plugins) {
    let coverage;
    const istanbul = ["istanbul", { onCover: (_, data) => (coverage = data) }];
    compile(source, { sourceType: "script", plugins: [...plugins, istanbul] });
    return [coverage.statementMap, coverage.fnMap, coverage.branchMap];
  }
  const source = Object.values({ ...cases, ...usingCases })
    .map(sourceOf)
    .join(";\n");
  expect(measure(source, keepctx)).toEqual(measure(source));
});

test.for([
  ["by a preset", { presets: [OLD_TARGETS], plugins: [ALL] }],
  ["by plugins listed first", { plugins: [...LOWERING, ALL] }],
  [
    "between two entries",
    { plugins: [[keepctx, { wrappers: ["task"] }, "first"], ...LOWERING, ALL] },
  ],
  ["in a later pass", { presets: [OLD_TARGETS], plugins: [ALL], passPerPreset: true }],
])("an async generator that is lowered %s keeps context", async ([, config]) => {
  const source = `async function* read() { await 0; yield look() }
    async function task() { for await (const seen of read()) return seen + look() }`;
  const { code } = compile(source, { ...config, sourceType: "script" });
  expect(code).not.toMatch(/async function|await /);
  const context = createContext();
  const task = new Function("look", `${code}; return task`)(context.tryUse);
  expect(await Promise.all(["a", "b"].map((id) => context.run(id, task)))).toEqual(["aa", "bb"]);
});

test("the program's directives come out as they went in", () => {
  const config = { plugins: [keepctx, ...LOWERING], ast: true };
  const directives = (source) =>
    compile(source, config).ast.program.directives.map(({ value }) => value.value);
  expect([WRAPPED, `"use client"; ${WRAPPED}`].map(directives)).toEqual([[], ["use client"]]);
});

test("a plugin that skips the program does not stop the rewrite", () => {
  const skips = () => ({ visitor: { Program: (path) => path.skip(), Function() {} } });
  const { code } = compile(WRAPPED, { plugins: [keepctx, skips] });
  expect([suspensions(code), code.includes('"keepctx";')]).toEqual([1, false]);
});

test("the config's own wrapPluginVisitorMethod still sees every plugin", () => {
  const seen = new Set();
  const wrapPluginVisitorMethod =
    (name, _, visit) =>
    (...args) => (seen.add(name), visit(...args));
  compile(WRAPPED, { plugins: [keepctx, ...LOWERING], wrapPluginVisitorMethod });
  expect([...seen]).toEqual(
    expect.arrayContaining(["keepctx", "transform-async-generator-functions"]),
  );
});
