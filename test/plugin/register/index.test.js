import { describe, expect, test } from "vitest";
import { ALL, CJS, createApp, ESM, PRINT, printed, PROBE, QUIET, REGISTER } from "./support.js";

describe("context survives an await", () => {
  test.for([
    ["an ES module", "main.mjs", ESM + PRINT],
    ["CommonJS", "main.cjs", CJS + PRINT],
    ["a module that Node tells by its syntax", "main.js", ESM + PRINT],
    ["a script with a hashbang and no extension", "main", `#!/usr/bin/env node\n${CJS}${PRINT}`],
    ["a file whose name a URL must escape", "ma#in %41.mjs", ESM + PRINT],
  ])("in %s", async ([, file, code]) => {
    const app = await createApp({ [file]: code });
    expect(await app.run([...QUIET, file])).toEqual(printed("--"));
    expect(await app.run([...QUIET, ...REGISTER, file])).toEqual(printed("ab"));
  });

  test.for([
    ["main.mjs", `import { seen } from "./lib.cjs"; console.log(await seen);`],
    ["main.cjs", `require("./lib.mjs").seen.then(console.log);`],
    ["main.cjs", `import("./lib.mjs").then(({ seen }) => seen).then(console.log);`],
  ])("when %s runs %s", async ([file, code]) => {
    const app = await createApp({
      [file]: code,
      "lib.cjs": `${CJS} exports.seen = ${PROBE};`,
      "lib.mjs": `${ESM} export const seen = ${PROBE};`,
    });
    expect(await app.run([...QUIET, ...REGISTER, file])).toEqual(printed("ab"));
    expect(await app.run([...QUIET, "--require", "keepctx/register", file])).toEqual(printed("ab"));
  });

  test.for(["mjs", "cjs"])("in a .%s worker, with its parent's options", async (extension) => {
    const body = `async function read() { await tick(); return ctx.tryUse() ?? "-"; }
      both((id) => ctx.callAsync(id, () => read())).then(console.log);`;
    const files = {
      "main.cjs": `process.chdir("other");
        new (require("node:worker_threads").Worker)(__dirname + "/worker.${extension}");`,
      "other/package.json": `{ "keepctx": {} }`,
      "worker.mjs": ESM + body,
      "worker.cjs": CJS + body,
    };
    const app = await createApp(files, ALL);
    expect(await app.run([...REGISTER, "main.cjs"])).toEqual(printed("ab"));
  });

  test("in a function that starts before the program has loaded keepctx", async () => {
    const main = `(async () => {
      const { AsyncLocalStorage } = require("keepctx/async-hooks");
      const storage = new AsyncLocalStorage();
      await 0;
      storage.enterWith("a");
      await 0;
      console.log(storage.getStore());
    })();`;
    const app = await createApp({ "main.cjs": main }, ALL);
    expect(await app.run([...REGISTER, "main.cjs"])).toEqual(printed("a"));
  });

  test("in files that cannot find keepctx by name", async () => {
    const read = `async (ctx) => { await 0; return ctx.tryUse(); }`;
    const files = {
      "main.mjs": `${ESM} import a from "../far/a.mjs"; import b from "../far/b.cjs";
        console.log(await both((id) => ctx.callAsync(id, () => ({ a, b })[id](ctx))));`,
      "../far/a.mjs": `export default ${read};`,
      "../far/b.cjs": `module.exports = ${read};`,
    };
    const app = await createApp(files, ALL);
    expect(await app.run([...REGISTER, "main.mjs"])).toEqual(printed("ab"));
  });
});

describe("nothing else changes", () => {
  const WORK = `(async () => { await 0; })();`;

  test.for([
    [
      "named exports of CommonJS",
      { "main.mjs": `import * as lib from "./lib.cjs"; console.log(Object.keys(lib));` },
    ],
    [
      "require in imported CommonJS",
      {
        "main.mjs": `import "./user.cjs";`,
        "user.cjs": `${WORK} const first = require("./lib.cjs");
          delete require.cache[require.resolve("./lib.cjs")];
          console.log(first === require("./lib.cjs"), Object.keys(require), this === exports);`,
      },
    ],
    ["require.main", { "main.cjs": `${WORK} console.log(require.main === module);` }],
    [
      "JSON",
      {
        "main.mjs": `import data from "./a.json" with { type: "json" };
          import { createRequire } from "node:module";
          console.log(data, createRequire(import.meta.url)("./b.json"));`,
        "a.json": `["async () => { await 0 }"]`,
        "b.json": `["async () => { await 1 }"]`,
      },
    ],
    [
      "a sloppy script with no sign of CommonJS",
      { "main.js": `${WORK} console.log(typeof this, (function () { return !this; })());` },
    ],
    [
      "an ES module that mentions require",
      {
        "main.js": `${WORK} console.log(typeof require === "function" && require("os"));`,
        "package.json": JSON.stringify({ type: "module", ...ALL }),
      },
    ],
    [
      "a data: module",
      { "main.mjs": `await import("data:text/javascript,${WORK} console.log(1)");` },
    ],
    [
      "a script that only a sloppy parser takes",
      { "main.js": `${WORK} with ({ a: 010 }) leaked = a; console.log(leaked); return;` },
    ],
    ["an exit code", { "main.cjs": `(async () => { await 0; process.exitCode = 7; })();` }, 7],
  ])("%s", async ([, files, status = 0]) => {
    const lib = `exports.one = async () => { await 0; }; exports.two = 2;`;
    const app = await createApp({ ...files, "lib.cjs": lib }, ALL);
    const [main] = Object.keys(files);
    const plain = await app.run([main]);
    expect(plain.status).toBe(status);
    expect(await app.run([...REGISTER, main])).toEqual(plain);
  });

  test.for([
    ["a rejection", `(async () => { await 0; throw new Error(); })();`, 1],
    ["an await that never settles", `await (async () => { await new Promise(() => {}); })();`, 13],
  ])("the exit code of %s", async ([, code, status]) => {
    const app = await createApp({ "main.mjs": code }, ALL);
    expect(await app.run([...REGISTER, "main.mjs"])).toMatchObject({ status });
  });
});
