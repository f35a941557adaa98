import { expect, test } from "vitest";
import { CJS, createApp, ESM, PRINT, printed, REGISTER } from "./support.js";

test("the nearest keepctx field gives the options, and patterns start beside it", async () => {
  const task = `both((id) => enter(id, async () => { await tick(); return ctx.tryUse() ?? "-"; }))`;
  const enter = `const enter = (id, run) => ctx.call(id, run);`;
  const files = {
    "kept.mjs": `${ESM} ${enter} export default ${task};`,
    "left.cjs": `${CJS} ${enter} module.exports = ${task};`,
    "inner/package.json": `{ "dependencies": { "keepctx": "*" } }`,
    "inner/main.mjs": `import kept from "../kept.mjs"; import left from "../left.cjs";
      console.log(await kept, await left);`,
  };
  const app = await createApp(files, { keepctx: { wrappers: ["enter"], exclude: "left.cjs" } });
  expect(await app.run([...REGISTER, "main.mjs"], { cwd: "inner" })).toEqual(printed("ab --"));
});

test.for([
  [`{ "keepctx": { "asyncFunctions": "every" } }`, `asyncFunctions must be "all" or an array`],
  [`{ "keepctx": { "polyfill": true } }`, `Unknown option "polyfill". The options are`],
  [`{ "keepctx": "all" }`, `must be an object, not "all"`],
  [`{ "keepctx": null }`, `must be an object, not null`],
])("%s is refused before the program runs", async ([manifest, remedy]) => {
  const app = await createApp({ "package.json": manifest, "main.cjs": CJS + PRINT });
  const { status, stdout, stderr } = await app.run([...REGISTER, "main.cjs"]);
  expect({ status, stdout }).toEqual({ status: 1, stdout: "" });
  for (const part of [app.path("package.json"), remedy, "KEEPCTX_BAD_OPTION"]) {
    expect(stderr).toContain(part);
  }
});

test("it works under the unctx alias", async () => {
  const app = await createApp({ "main.mjs": ESM + PRINT }, {}, "pnpm alias");
  app.write({ "context.cjs": app.read("context.cjs").replace("keepctx", "unctx") });
  expect(await app.run(["--import", "unctx/register", "main.mjs"])).toEqual(printed("ab"));
});
