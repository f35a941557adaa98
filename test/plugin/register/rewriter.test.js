import { transformSync } from "esbuild";
import { describe, expect, test } from "vitest";
import { ALL, CJS, createApp, ESM, placesIn, PRINT, printed, REGISTER } from "./support.js";
import { THROWS } from "./support.js";

test.for([
  [REGISTER],
  [["--require", "keepctx/register"]],
  [["--require", "keepctx/register", ...REGISTER]],
])("context survives in a program that shares keepctx's parser, with %j", async ([flags]) => {
  const files = {
    "main.cjs": `require("acorn"); import("./lib.mjs");`,
    "lib.mjs": ESM + PRINT,
  };
  const app = await createApp(files, ALL);
  app.link("node_modules/acorn", "node_modules/keepctx/node_modules/acorn");
  expect(await app.run([...flags, "main.cjs"])).toEqual(printed("ab"));
});

test("context survives after the program empties require.cache", async () => {
  const files = {
    "main.cjs": `for (const key in require.cache) delete require.cache[key]; require("./lib.cjs");`,
    "lib.cjs": CJS + PRINT,
  };
  const app = await createApp(files, ALL);
  expect(await app.run([...REGISTER, "main.cjs"])).toEqual(printed("ab"));
});

test("a function that loads a module throws nothing for a debugger to stop at", async () => {
  const main = `console.log(/keepctx_v1|throw/g[Symbol.match](async () => await import("a")).join())`;
  const app = await createApp({ "main.mjs": main }, ALL);
  expect(await app.run([...REGISTER, "main.mjs"])).toEqual(printed("keepctx_v1"));
});

test("a syntax error is still Node's own", async () => {
  const files = {
    "main.cjs": `try { require("./bad.cjs"); } catch (e) { console.log(e.name, e.message); }`,
    "bad.cjs": `async function f() { await 0 0 }`,
  };
  const app = await createApp(files, ALL);
  const { stdout, stderr } = await app.run([...REGISTER, "main.cjs"]);
  expect(stdout).toBe((await app.run(["main.cjs"])).stdout);
  expect(stderr).toMatch(/bad\.cjs:1:\d+: .*left as it is.*KEEPCTX_SYNTAX/);
});

describe.for([
  ["main.mjs", ESM],
  ["main.cjs", CJS],
])("stack positions in %s", ([file, header]) => {
  const source = `${header}\n${THROWS}`;
  const compiled = transformSync(source, {
    sourcefile: "original.js",
    sourcemap: true,
    minify: true,
  });
  const linked = (url) => `${compiled.code}//# sourceMappingURL=${url}`;

  test.for([
    ["no map", source],
    ["an inline map", linked(`data:application/json;base64,${btoa(compiled.map)}`)],
    ["a map in another folder", linked("maps/main.map")],
  ])("with %s", async ([, code]) => {
    const app = await createApp({ [file]: code, "maps/main.map": compiled.map });
    const plain = await app.run(["--enable-source-maps", file]);
    const { stdout } = await app.run(["--enable-source-maps", ...REGISTER, file]);
    expect(stdout).toContain("Error: a");
    expect(placesIn(plain.stdout)).toHaveLength(2);
    expect(placesIn(stdout)).toEqual(placesIn(plain.stdout));
  });
});

test("a dependency's stack positions stay, once the program turns source maps on", async () => {
  const app = await createApp({
    "main.cjs": `process.setSourceMapsEnabled(true); require("lib/main.cjs");`,
    "node_modules/lib/main.cjs": `${CJS.replace("./", "../../")}\n${THROWS}`,
  });
  const plain = await app.run(["main.cjs"]);
  const { stdout } = await app.run([...REGISTER, "main.cjs"]);
  expect(stdout).toContain("Error: a");
  expect(placesIn(stdout)).toEqual(placesIn(plain.stdout));
});
