// For a long run: FUZZ_RUNS=20000 FUZZ_SEED=7 npx vitest run graft
import { TraceMap, originalPositionFor } from "@jridgewell/trace-mapping";
import babel from "@babel/core";
import fc from "fast-check";
import { createTransformer } from "../../../dist/transform.js";
import { describe, expect, test } from "vitest";
import keepctx from "../../../dist/babel.js";
import { cases, usingCases } from "../../conformance/cases.js";
import { actualTrace, expectedTrace, sourceOf } from "../../conformance/oracle.js";
import { programs } from "../../conformance/programs.js";
import { trickyPrograms } from "../../transform/parse/tricky-programs.js";
import { ALL, BASE, compile, NATIVE, visitsBody, WRAPPED } from "./compile.js";

const numRuns = Number(process.env.FUZZ_RUNS ?? 100);
const seed = Number(process.env.FUZZ_SEED ?? 1);

const { transform } = createTransformer({ asyncFunctions: "all" });

/** The transform of the text is the oracle. Babel prints both, so that only their trees count. */
function expectSameAsText(source, filename = "a.js", parserPlugins = []) {
  const config = {
    filename,
    sourceType: "unambiguous",
    parserOpts: { plugins: parserPlugins },
    comments: false,
    minified: true,
  };
  const print = (code) => compile(code, { ...config, plugins: [] }).code;
  // Needless parentheses can change which edit the text gets. Those by a comment outlast one print.
  const text = print(print(source));
  const expected = print(transform(text, { filename })?.code ?? text);
  expect(compile(text, { ...config, plugins: [ALL, visitsBody] }).code).toBe(expected);
}

const taskOf = (body) => `task(async (t) => {\n${body}\n})`;

test("every case gets the edits that its text does", () => {
  for (const body of Object.values({ ...cases, ...usingCases })) expectSameAsText(taskOf(body));
});

test("generated programs get the edits that their text does", () => {
  const same = fc.property(programs({ using: true }), (body) => expectSameAsText(taskOf(body)));
  fc.assert(same, { numRuns, seed });
});

test("so do programs whose syntax is hard to read", () => {
  const same = fc.property(trickyPrograms, ([source, filename = "a.js"]) => {
    const plugins = filename === "a.ts" ? ["typescript"] : ["jsx"];
    try {
      babel.parseSync(source, { ...BASE, sourceType: "unambiguous", parserOpts: { plugins } });
      transform(source, { filename, force: true });
    } catch {
      fc.pre(false);
    }
    expectSameAsText(source, filename, plugins);
  });
  fc.assert(same, { numRuns, seed });
});

test("every case equals AsyncLocalStorage", async () => {
  for (const [name, body] of Object.entries(cases)) {
    const source = sourceOf(body);
    const { code } = compile(source, { sourceType: "script" });
    expect(await actualTrace(code), name).toEqual(await expectedTrace(source));
  }
});

test("a node that another plugin has noted is still in the tree, and its scope knows it", () => {
  const noted = new Set();
  const seen = [];
  const reader = () => ({
    visitor: {
      Program: (path) => path.traverse({ CallExpression: ({ node }) => void noted.add(node) }),
      CallExpression(path) {
        if (!noted.has(path.node)) return;
        const { referencePaths } = path.scope.getBinding("a");
        seen.push([path.node.callee.name, referencePaths.map(({ parent }) => parent.type)]);
      },
    },
  });
  compile("async function f() { const a = 1; return g(await a) }", { plugins: [ALL, reader] });
  expect(seen).toEqual([["g", ["CallExpression"]]]);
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
