// Where the polyfill's import goes in an entry.
import { parse } from "acorn";
import fc from "fast-check";
import { keepctxPlugin } from "keepctx/plugin";
import * as vite from "vite";
import { expect, test } from "vitest";
import { OUTPUT, rolldown, rollup, viteWith } from "../support/bundlers.js";
import { createProject } from "../support/project.js";
import { configFor } from "../support/vite-server.js";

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

const BUILDS = { Vite: viteWith(vite), Rollup: rollup, Rolldown: rolldown };
const POLYFILLED = { options: { polyfill: true }, browser: true };

test.each(Object.entries(BUILDS))("%s leaves an empty entry empty", async (_, build) => {
  const project = await createProject({ "main.js": "// Nothing yet." });
  await build(project, POLYFILLED);
  expect(project.read(OUTPUT)).not.toContain("setTimeout");
});

test.each(Object.entries(BUILDS))(
  "%s keeps an entry that sets module.exports CommonJS",
  async (_, build) => {
    const project = await createProject({
      "package.json": "{}",
      "main.js":
        "module.exports = typeof AsyncLocalStorage; console.log(JSON.stringify(module.exports));",
    });
    await build(project, POLYFILLED);
    expect(await project.run(OUTPUT)).toBe("function");
  },
);

test("Vite writes the same files for entries that have no code", async () => {
  const project = await createProject({
    "plain.html": "<h1>Plain</h1>",
    "styled.html":
      '<link rel="stylesheet" href="/a.css"><style>p { top: 0 }</style><script>run()</script>',
    "a.css": "p { color: red }",
    "styles.js": 'import "./a.css";',
    "logo.png": "not really",
  });
  async function filesWith(plugins) {
    const input = ["plain.html", "styled.html", "a.css", "styles.js", "logo.png"].map(project.path);
    const build = { write: false, assetsInlineLimit: 0, rolldownOptions: { input } };
    const { output } = await vite.build(configFor(project, { plugins, build }));
    return output.map(({ fileName, code, source }) => [fileName, code ?? source]);
  }
  expect(await filesWith([project.plugin.vite({ polyfill: true })])).toEqual(await filesWith([]));
});
