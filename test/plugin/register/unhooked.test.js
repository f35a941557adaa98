import { expect, test } from "vitest";
import { hasSyncHooks } from "../../../plugin/register/node.js";
import { CJS, createApp, ESM, PRINT, printed, QUIET, REGISTER } from "./support.js";

const isHooked = hasSyncHooks(process.versions.node);

const requiring = (inner, code) => ({
  "main.cjs": `require("./outer.mjs");`,
  "outer.mjs": `import "./middle.mjs";`,
  "middle.mjs": `import "./outer.mjs"; import "./${inner}";`,
  [inner]: code,
});

const runMain = async (files) => (await createApp(files)).run([...QUIET, ...REGISTER, "main.cjs"]);

test.runIf(isHooked)("what a required ES module imports keeps context", async () => {
  expect(await runMain(requiring("inner.mjs", ESM + PRINT))).toEqual(printed("ab"));
});

test.skipIf(isHooked).for(["inner.mjs", "inner.js"])(
  "a warning names %s, which a required ES module imports",
  async (inner) => {
    const { stdout, stderr } = await runMain(requiring(inner, ESM + PRINT));
    expect(stdout).toBe("--\n");
    expect(stderr).toMatch(/^.*inner\.m?js may lose.*outer\.mjs with import.*UNHOOKED\)\n$/);
  },
);

test("CommonJS that a required ES module imports keeps context, with no warning", async () => {
  expect(await runMain(requiring("inner.js", CJS + PRINT))).toEqual(printed("ab"));
});

test("a main file that Node finds to be an ES module draws no warning", async () => {
  const app = await createApp({ "main.js": `import "./inner.mjs";`, "inner.mjs": ESM + PRINT });
  const args = [...QUIET, "--require", "keepctx/register", "main.js"];
  expect(await app.run(args)).toEqual(printed("ab"));
});
