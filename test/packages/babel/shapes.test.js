import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import keepctx from "../../../dist/babel.js";
import { ALL, BASE, compile, suspensions, visitsBody } from "./compile.js";
import { SYNTAX } from "./shapes.js";

const sourceOf = (text) => text.replaceAll("AWAIT", "await x");
const countOf = (text) => text.split("AWAIT").length - 1;
const rewrittenAwaits = (code) => code.split(/await\s+__scope\.(?:suspend|guard)\(x\)/).length - 1;

/** The words of the code, in order. The rewrite adds to them, and must take none away. */
function expectWordsKept(code, original) {
  const words = code.match(/\w+/g).values();
  const isNext = (word) => {
    for (let step = words.next(); !step.done; step = words.next())
      if (step.value === word) return true;
    return false;
  };
  expect(original.match(/\w+/g).find((word) => !isNext(word))).toBeUndefined();
}

test.for(Object.entries(SYNTAX))("%s", ([, [plugins, text]]) => {
  const config = { parserOpts: { plugins }, generatorOpts: { topicToken: "%" } };
  const { code } = compile(sourceOf(text), { ...config, plugins: [ALL, visitsBody] });
  expect(rewrittenAwaits(code)).toBe(countOf(text));
  expectWordsKept(code, compile(sourceOf(text), { ...config, plugins: [] }).code);
  // What comes out is valid, and is known to be rewritten.
  expect(suspensions(compile(code, { ...config, plugins: [ALL] }).code)).toBe(suspensions(code));
});

test("Babel 8 rewrites all of those", () => {
  const script = `
    import { transformSync } from "babel8";
    import { SYNTAX } from "./shapes.js";
    const visitsBody = { visitor: { Function() {} } };
    console.log(JSON.stringify(Object.values(SYNTAX).map(([plugins, text]) =>
      transformSync(text.replaceAll("AWAIT", "await x"), {
        plugins: [["../../../dist/babel.js", { asyncFunctions: "all" }], visitsBody],
        parserOpts: { plugins },
        generatorOpts: { topicToken: "%" },
      }).code)));`;
  const args = ["24", "--input-type=module", "-e", script];
  const outputs = JSON.parse(execFileSync("../../support/node", args, { cwd: BASE.cwd }));
  expect(outputs.map(rewrittenAwaits)).toEqual(
    Object.values(SYNTAX).map(([, text]) => countOf(text)),
  );
});

test.for([
  { parserOpts: { createParenthesizedExpressions: true, createImportExpressions: true } },
  { parserOpts: { startLine: 7, startColumn: 3, startIndex: 90, ranges: true, tokens: true } },
  { parserOpts: { attachComment: false, strictMode: false, allowReturnOutsideFunction: true } },
  { sourceType: "script", parserOpts: { allowAwaitOutsideFunction: true } },
  { retainLines: true, auxiliaryCommentBefore: "added", shouldPrintComment: () => false },
  { minified: true, generatorOpts: { jsescOption: { quotes: "backtick", wrap: true } } },
  {
    retainLines: true,
    parserOpts: { tokens: true, createParenthesizedExpressions: true },
    generatorOpts: { experimental_preserveFormat: true },
  },
])("the options %j change nothing else", async (config) => {
  const source = `var f = async (x) => { /* a */ try { return ((await x), (await x) + 1) } finally { (await x) } }
    var g = async (x) => (import(await x), 0)`;
  const { code } = compile(source, { ...config, plugins: [ALL] });
  expect(rewrittenAwaits(code.replaceAll("/*added*/", "").replace(/\s*([.()])\s*/g, "$1"))).toBe(4);
  expect(await new Function(`${code}; return f(1)`)()).toBe(2);
});

test.for([
  ["typescript", "withAsyncContext((f as F)!)"],
  ["flow", "withAsyncContext((f: any))"],
  ["jsx", "ctx?.callAsync(<a />, f)"],
])("in %s, a function is reached through %s", ([plugin, call]) => {
  const source = `const f = async () => { await 0 }; ${call}`;
  expect(suspensions(compile(source, { parserOpts: { plugins: [plugin] } }).code)).toBe(1);
});

test("a do expression keeps the value of its last await", async () => {
  const { code } = compile("withAsyncContext(async () => do { await 1 })", {
    plugins: [keepctx],
    parserOpts: { plugins: ["doExpressions"] },
  });
  expect(code).toContain("__scope.resume(await __scope.suspend(1));");
});

test.for([
  ["|> await", "async () => a |> await", [["pipelineOperator", { proposal: "fsharp" }]]],
  ["async do", "f(async do { await a })", ["doExpressions", "asyncDoExpressions"]],
  [
    "using void",
    "async () => { await using void = a }",
    [["discardBinding", { syntaxType: "void" }]],
  ],
])("%s is refused by name, unless it is exempt", ([name, source, plugins]) => {
  const config = { plugins: [ALL], parserOpts: { plugins } };
  expect(() => compile(source, config)).toThrow(`across \`${name}\` in line 1`);
  expect(suspensions(compile(`/* keepctx-ignore */ ${source}`, config).code)).toBe(0);
});
