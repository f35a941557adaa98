// What `asyncFunctions: "all"`, the warnings and `polyfill` must do in every bundler.
import { readdirSync } from "node:fs";
import { parse } from "acorn";
import { describe, expect, test } from "vitest";
import { noBrowser, openScript } from "../../support/browser.js";
import { createApp, manifest, POLYFILL_APP, POLYFILL_OPTIONS } from "./apps.js";
import { OUTPUT } from "./bundlers.js";
import { testProbes } from "./probes-suite.js";
import { createProject } from "./project.js";

const PEEK = "async (ctx) => { await 0; return ctx.tryUse(); }";
const ALL = { asyncFunctions: "all" };

/** Prints the context that each export of peeks.js sees after an await. */
const MAIN = `
  import { createContext } from "keepctx";
  import * as peeks from "./peeks.js";
  const ctx = createContext();
  const run = ([name, peek]) => ctx.call(true, () => peek(ctx)).then((seen) => [name, seen]);
  Promise.all(Object.entries(peeks).map(run)).then((all) => {
    console.log(JSON.stringify(Object.fromEntries(all)));
  });`;

const MODULES = {
  "peeks.js": `
    export { own } from "./src/own.js";
    export { esm } from "esm";
    export { sloppy, strict } from "cjs";`,
  "src/own.js": `export const own = ${PEEK};`,
  "node_modules/esm/package.json": manifest("esm"),
  "node_modules/esm/index.js": `export const esm = ${PEEK};`,
  "node_modules/cjs/package.json": manifest("cjs", { type: undefined }),
  "node_modules/cjs/index.js": `exports.sloppy = ${PEEK}; exports.strict = require("./strict");`,
  "node_modules/cjs/strict.js": `"use strict"\nmodule.exports = ${PEEK};`,
};

const markedFiles = (extension, annotation = "") => ({
  "peeks.js": `export * from "./some.${extension}"; export * from "./none.${extension}";`,
  [`some.${extension}`]: `
    // keepctx-ignore
    export const statement${annotation} = ${PEEK};
    export const expression = /* keepctx-ignore */ ${PEEK};
    export const unmarked = ${PEEK};`,
  [`none.${extension}`]: `// keepctx-ignore-file
    ${annotation && 'import type { Gone } from "./gone";'}
    export const file = ${PEEK};`,
});

export function testWholeProgram(build, { compilesTypeScript = true, knowsPlatform = true } = {}) {
  async function peek(files, options) {
    const project = await createApp({ "main.js": MAIN, ...files });
    expect(await build(project, { options: { ...ALL, ...options } })).toEqual([]);
    return project.run(OUTPUT);
  }

  test('"all" reaches every module, in dependencies too', async () => {
    expect(await peek(MODULES)).toEqual({ own: true, esm: true, sloppy: true, strict: true });
  });

  test("a lazy module's exports that are picked in then() are shaken as ever", async () => {
    const body = 'await import("./lazy.js").then(({ used }) => used())';
    const shipsUnused = async (options) => {
      const project = await createApp({
        "main.js": `export {}; (async () => { ${body} })();`,
        "lazy.js": `export const used = () => console.log(1), unused = () => console.log("UNUSED");`,
      });
      // By default Rollup drops nothing from a `try` block, which a rewritten body is.
      await build(project, { options, treeshake: { tryCatchDeoptimization: false } });
      expect(await project.run(OUTPUT)).toBe(1);
      const files = readdirSync(project.path("out"), { recursive: true });
      return files.some(
        (file) => file.endsWith("js") && project.read(`out/${file}`).includes("UNUSED"),
      );
    };
    expect(await shipsUnused(ALL)).toBe(await shipsUnused({}));
  });

  test("include and exclude pick the files", async () => {
    const patterns = { include: ["src/**", /node_modules.cjs/], exclude: "**/strict.js" };
    const seen = await peek(MODULES, patterns);
    expect(seen).toEqual({ own: true, esm: null, sloppy: true, strict: null });
  });

  test("an include that names nothing gets one warning", async () => {
    const project = await createApp({ "main.js": MAIN, ...MODULES });
    const warnings = await build(project, { options: { ...ALL, include: ["scr", "lbi/*.js"] } });
    expect(warnings).toEqual([expect.stringContaining('["scr","lbi/*.js"] names no file')]);
  });

  test("comments exempt a function or a file", async () => {
    const seen = await peek(
      compilesTypeScript ? markedFiles("ts", ": unknown") : markedFiles("js"),
    );
    expect(seen).toEqual({ statement: null, expression: null, unmarked: true, file: null });
  });

  test("a function out of reach gets a warning with its place, except in a dependency", async () => {
    const call = "withAsyncContext(\n  elsewhere);";
    const head = `import { withAsyncContext } from "keepctx";\nimport { elsewhere } from "./other.js";\n\n`;
    const file = compilesTypeScript ? "task.ts" : "task.js";
    const types = compilesTypeScript ? "interface A {\n  a: 1;\n}\n" : "\n\n\n";
    const project = await createApp({
      "main.js": `import "./${file}"; import "lib";`,
      [file]: head + types + call,
      "other.js": "export const elsewhere = () => {};",
      "node_modules/lib/package.json": manifest("lib"),
      "node_modules/lib/index.js": head + call,
      "node_modules/lib/other.js": "export const elsewhere = () => {};",
    });
    const place = `${project.path(file)}:8:3: withAsyncContext is given a function`;
    expect(await build(project)).toEqual([expect.stringContaining(place)]);
  });

  describe("polyfill", () => {
    testProbes(build);

    test.skipIf(noBrowser).each(["pnpm alias", "outside the project"])(
      "gives a browser Node's answers, installed by %s",
      async (layout) => {
        const project = await createProject(POLYFILL_APP, layout);
        expect(await build(project, { options: POLYFILL_OPTIONS, browser: true })).toEqual([]);
        const { page, errors, close } = await openScript(project.read(OUTPUT));
        const answers = await page.evaluate("globalThis.answers").finally(close);
        expect(errors).toEqual([]);
        expect(answers).toEqual(await project.run("print.js"));
      },
    );

    test("goes ahead of a CommonJS entry", async () => {
      const project = await createProject({
        "package.json": "{}",
        "main.js": 'console.log(require("./is-patched.js"));',
        "is-patched.js": 'module.exports = Symbol.for("keepctx.v1") in globalThis;',
      });
      await build(project, { options: POLYFILL_OPTIONS, browser: true });
      expect(await project.run(OUTPUT)).toBe(true);
    });

    test.each([
      '"use client";',
      "#!/usr/bin/env node\n// A note\n'use client'\n'use other'",
      '\uFEFF"use client"',
      "/*! A licence\n * of two lines */",
      '"use client";\n/*! A licence */',
    ])("leaves %j where it is with no polyfill", async (head) => {
      const project = await createProject({
        "main.js": `${head}\nconsole.log(1);\nimport "./other.js";`,
        "other.js": "console.log(2); export {};",
      });
      async function outline(polyfill) {
        await build(project, { options: { polyfill }, browser: true });
        const output = project.read(OUTPUT);
        const { body } = parse(output, { ecmaVersion: "latest", sourceType: "module" });
        return {
          hashbang: output.startsWith("#!"),
          directives: body.flatMap(({ directive }) => directive ?? []),
          licence: output.includes("A licence"),
          hasPolyfill: output.includes("setTimeout"),
        };
      }
      expect(await outline(true)).toEqual({ ...(await outline(false)), hasPolyfill: true });
    });

    test.runIf(knowsPlatform)("leaves a build for Node alone", async () => {
      const project = await createProject(POLYFILL_APP);
      await build(project, { options: POLYFILL_OPTIONS });
      expect(project.read(OUTPUT)).toContain("node:async_hooks");
      expect(project.read(OUTPUT)).not.toMatch(
        /requestIdleCallback|class AsyncLocalStorage|AsyncLocalStorage = class/,
      );
    });
  });
}

/** For bundlers that run a script as CommonJS, though nothing in it says so. */
export function testPlainScripts(build) {
  test.for([
    ["node_modules/old", "this.peek = PEEK"],
    ["old", "Object.assign(exports, { peek: PEEK })"],
    ["old", '((root) => (root.peek = PEEK))(typeof exports === "object" ? exports : window)'],
  ])("a script in %s stays a script: %s", async ([folder, script]) => {
    const project = await createApp({
      "main.js": MAIN,
      "peeks.js": `import old from "./${folder}/index.js"; export const { peek } = old;`,
      [`${folder}/package.json`]: manifest("old", { type: undefined }),
      [`${folder}/index.js`]: script.replace("PEEK", PEEK),
    });
    await build(project, { options: ALL });
    expect(await project.run(OUTPUT)).toEqual({ peek: true });
  });
}
