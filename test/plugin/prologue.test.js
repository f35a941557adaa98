// Where the polyfill's import goes in an entry.
import { parse } from "acorn";
import fc from "fast-check";
import { keepctxPlugin } from "keepctx/plugin";
import { expect, test } from "vitest";

const plugins = keepctxPlugin.rollup({ polyfill: true });
plugins[0].buildStart({});
const { handler } = plugins.find(({ name }) => name === "keepctx:polyfill").transform;
const context = {
  meta: {},
  getModuleInfo: () => ({ isEntry: true }),
  parse: () => ({ body: [{ type: "ExpressionStatement" }] }),
};
const withPolyfill = (code) => handler.call(context, code, "/app/a.js").code;

function statementsOf(code) {
  const { body } = parse(code.replace(/^\uFEFF/, ""), {
    ecmaVersion: "latest",
    sourceType: "module",
  });
  return JSON.parse(
    JSON.stringify(body, (key, value) => (/^(start|end)$/.test(key) ? undefined : value)),
  );
}

test("the import is the first statement after the directives, and the others are unchanged", () => {
  const head = fc.constantFrom(
    "",
    "\uFEFF",
    "#!/bin/node\n",
    "\uFEFF#!/bin/node\r\n",
    "#!/bin/node",
  );
  const strings = ['"use client"', "'use \\' strict'", '"a\\\r\nb"'];
  const gaps = [";", "\n", "\r\n", " ", "// @jsx h", "// a\n", "/* @flow */", "/*\n*/", "\u2028"];
  const code = [
    "(a)",
    "[a]",
    "`a`",
    ".a",
    ".5",
    "+a",
    "++a",
    "!a",
    "!= a",
    "in a",
    "index",
    "/a/g",
  ];
  const part = fc.oneof(...[strings, gaps, gaps, code].map((each) => fc.constantFrom(...each)));
  let withDirectives = 0;
  const property = fc.property(head, fc.array(part, { maxLength: 8 }), (start, parts) => {
    const source = start + parts.join("");
    let before;
    try {
      before = statementsOf(source);
    } catch {
      fc.pre(false);
    }
    const directives = before.filter(({ directive }) => directive).length;
    if (directives > 0) withDirectives++;
    const added = expect.objectContaining({ type: "ImportDeclaration" });
    expect(withPolyfill(source).slice(0, start.length)).toBe(start);
    expect(statementsOf(withPolyfill(source))).toEqual(before.toSpliced(directives, 0, added));
  });
  fc.assert(property, { seed: 1, numRuns: 5000 });
  expect(withDirectives).toBeGreaterThan(500);
});

test.each([
  ["/** @jsxImportSource preact */\n/* @jsxRuntime automatic */\n", "a();"],
  ['// A note\n/// <reference types="a" />\n// @ts-nocheck\n', "a();"],
  ['"use client";\n// @refresh reset\n', "a();"],
  ["// @flow\n", "/* @__PURE__ */ a();"],
  ["", "/* @__NO_SIDE_EFFECTS__ */ function a() {}"],
])("%j stays above the import, and %j below", (above, below) => {
  expect(withPolyfill(above + below).split(/import".*?";\n??(?=\na|\/|a)/)).toEqual([above, below]);
});
