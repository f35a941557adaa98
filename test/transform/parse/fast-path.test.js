// For a long run: FUZZ_RUNS=300000 FUZZ_SEED=7 npx vitest run fast-path
import { tsPlugin } from "@sveltejs/acorn-typescript";
import { Parser } from "acorn";
import fc from "fast-check";
import { createTransformer } from "keepctx/transform";
import { expect, test } from "vitest";
import { scanBrackets } from "../../../transform/parse/brackets.js";
import { inRolldown } from "../../support/rolldown.js";
import { trickyPrograms } from "./tricky-programs.js";

const numRuns = Number(process.env.FUZZ_RUNS ?? 400);
const seed = Number(process.env.FUZZ_SEED ?? 1);
const timeout = 60_000 + numRuns * 50;

/** Small modules are parsed whole. */
const PADDING = `\n/*${" ".repeat(2000)}*/`;

const all = createTransformer({ asyncFunctions: "all" }).transform;
const wrapped = createTransformer({ asyncFunctions: ["wrap"] }).transform;

function outcome(transform, code, options, padding = PADDING) {
  const warnings = [];
  const result = transform(code + padding, {
    ...options,
    onWarning: (each) => warnings.push(each),
  });
  return { code: result?.code, warnings };
}

function expectSameOnBothPaths(code, filename) {
  for (const transform of [all, wrapped]) {
    for (const padding of ["", PADDING]) {
      const expected = outcome(transform, code, { filename, force: true }, padding);
      expect(outcome(transform, code, { filename }, padding)).toEqual(expected);
    }
  }
}

function unlessInvalid(parse) {
  try {
    return parse();
  } catch (error) {
    fc.pre(!(error instanceof SyntaxError));
    throw error;
  }
}

test("what no candidate needs is not parsed, unless that is forced or the module is small", () => {
  const code = `function unread() { 1 2 } export default wrap(async () => { await 0 })`;
  for (const transform of [all, wrapped]) {
    expect(outcome(transform, code, { filename: "a.ts" }).code).toContain("suspend(0)");
    expect(() => outcome(transform, code, { force: true })).toThrow(SyntaxError);
    expect(() => transform(code)).toThrow(SyntaxError);
  }
});

test("an error in a body that is needed has its place", () => {
  const code = `export {};\nfunction outer() { wrap(async () => { 1 2 }) }`;
  expect(() => outcome(wrapped, code, { filename: "a.js" })).toThrow("a.js:2:41: Unexpected token");
});

test.for([
  ["a.js", `function sloppy() { with (a); } wrap(async () => { await 0 })`],
  ["a.js", `function typed(a) { let b: T } wrap(async () => { await f<T>(x) })`],
  ["a.ts", `export default wrap(async () => { await f<";">(x); await g<T>\n[x] })`],
  ["a.ts", `export const load = async () => await api.get<{ url: string }>("/user")`],
  ["a.ts", `export default wrap<(A | B)>(async () => (a ? {} : await sql<Row>\`b\`))`],
  ["a.ts", `async function load() { a = await get<User>(b) } export default wrap(load)`],
  ["a.js", `function sloppy() { with (a); } exports.a = wrap(async () => { a <!--b, await 0\n })`],
  ["a.js", `exports.a = wrap(async () => { await 0 }); function f() { return import.meta }`],
  ["a.js", `function f() { require("a") } wrap(async () => { await 0 })`],
  ["a.js", `export default wrap(async () => (a ? { b } : 0) ?? {} ?? { c: await 0 })`],
  ["a.js", `export {}; (wrap)(function () {})({ a: 1 }), (wrap)(a(), { b: async () => await 0 })`],
  ["a.js", `require("a"); wrap(async () => { await 0 }); a = {}; export var b; a = {};`],
  ["a.cjs", `wrap(async () => { await 0 }); a = {}; function require() {} a = {};`],
  ["a.js", `let f; function set() { f = async () => { await 0 } } export default wrap(f)`],
  ["a.js", `import { wrap as w } from "a"; function f() { w(async () => { await 0 }) } f(w)`],
])("a body that decides how the rest of %s is read counts: %s", ([filename, code]) => {
  expectSameOnBothPaths(code, filename);
});

test("the fast path gives what the full parse gives", { timeout }, () => {
  const same = fc.property(trickyPrograms, ([code, filename]) => {
    unlessInvalid(() => outcome(all, code, { filename, force: true }));
    expectSameOnBothPaths(code, filename);
  });
  fc.assert(same, { numRuns, seed });
});

test("the fast path gives the same with Rolldown's parser", { timeout }, () => {
  const same = fc.property(trickyPrograms, ([code, filename = "a.js"]) => {
    const expected = unlessInvalid(() => outcome(all, code, { filename, force: true }));
    expect(inRolldown(code + PADDING, filename)).toBe(expected.code);
  });
  const examples = [[["export default async () => { for await ((a.b) of c); }", "a.js"]]];
  fc.assert(same, { numRuns, seed, examples });
});

// A wrong scan mostly ends in a syntax error and a full parse, which the tests above cannot see.
test("the scan finds the brackets that a parser does, or gives up", { timeout }, () => {
  const parsers = [Parser, Parser.extend(tsPlugin({ jsx: true }))];
  let sure = 0;
  const same = fc.property(trickyPrograms, ([code, filename]) => {
    const sourceType = code.includes("export") ? "module" : "script";
    const parser = parsers[Number(/\.(ts|jsx)$/.test(filename))];
    const tokens = [];
    unlessInvalid(() => parser.parse(code, { ecmaVersion: "latest", sourceType, onToken: tokens }));
    const brackets = tokens.filter(({ type }) => /^(\$?\{|[()}])$/.test(type.label));
    // The TypeScript parser reads some tokens twice.
    const expected = [...new Set(brackets.map(({ end }) => end - 1))].sort((a, b) => a - b);

    const found = [];
    const note = (offset) => found.push(offset);
    const isSure = scanBrackets(code, { open: note, close: note, comment() {}, angle() {} });
    expect(found).toEqual(isSure ? expected : expected.slice(0, found.length));
    sure += isSure;
  });
  const examples = [
    ["\u00a0if(a)/=/.test(a);else/x/", "a.js"],
    ["éin/(a)/2", "a.js"],
    ["(a<<<b>`{`}`}</b>)", "a.jsx"],
  ].map((example) => [example]);
  fc.assert(same, { numRuns, seed, examples });
  expect(sure).toBeGreaterThan(numRuns / 4);
});

test.for([
  `a = { async: 1 }`,
  `a = { b: "an async function" }`,
  "a = { b: `an async function ${c} async () => {}` }",
  `a = { b: "globalThis" }`,
])("%s is left out of the outline", (code) => {
  // Only a parse of those braces would find the error.
  const flawed = `${code.replace(/}$/, ", 1 1 }")}; f(async () => { await 0 })`;
  expect(outcome(all, flawed, { filename: "a.js" }).code).toContain(".resume(");
});
