import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { CJS, createApp, ESM, placesIn, PRINT, printed } from "../../../plugin/register/support.js";
import { PROBE, QUIET, REGISTER, THROWS } from "../../../plugin/register/support.js";

const TSX = ["--import", "tsx"];
const TYPED = `interface Unused { id: string }\nconst typed: number = 1;`;
const TYPE_IMPORT = `import type { Stats } from "node:fs";`;

async function expectSamePlaces(app, plainArgs, args) {
  const run = (args) => app.run(["--enable-source-maps", ...QUIET, ...args]);
  const [plain, { stdout, stderr }] = await Promise.all([run(plainArgs), run(args)]);
  expect(stderr).toBe(plain.stderr);
  expect(stdout).toContain("Error: a");
  expect(placesIn(plain.stdout)).toHaveLength(2);
  expect(placesIn(stdout)).toEqual(placesIn(plain.stdout));
}

describe("tsx", () => {
  async function createTsxApp(files, manifest) {
    const app = await createApp(files, manifest);
    app.link("node_modules/tsx", join(import.meta.dirname, "../node_modules/tsx"));
    return app;
  }

  describe.for([
    ["before", [...TSX, ...REGISTER]],
    ["after", [...REGISTER, ...TSX]],
  ])("%s keepctx", ([, flags]) => {
    test.for(["module", "commonjs"])("keeps stack positions in a %s package", async (type) => {
      const app = await createTsxApp({ "main.ts": `${ESM}\n${TYPED} ${THROWS}` }, { type });
      await expectSamePlaces(app, [...TSX, "main.ts"], [...flags, "main.ts"]);
    });

    test.for([{}, { asyncFunctions: "all" }])("keeps context with %j", async (keepctx) => {
      const lib = `${ESM} enum Kind { One } export const seen: Promise<string> = ${PROBE};`;
      const files = {
        "main.mts": `import { seen as a } from "./a.mjs"; import b from "./b.cjs";
          import { createRequire } from "node:module";
          const required = ["./c.mts", "./d"].map((file) => createRequire(import.meta.url)(file).seen);
          console.log(...(await Promise.all([a, b, ...required])));`,
        "a.mts": lib,
        "b.cts": `${TYPE_IMPORT} ${CJS} module.exports = ${PROBE};`,
        "c.mts": lib,
        "d.tsx": `${lib} export const view = () => <p />;`,
      };
      const app = await createTsxApp(files, { keepctx });
      expect(await app.run([...QUIET, ...flags, "main.mts"])).toEqual(printed("ab ab ab ab"));
    });
  });

  test("keeps context under tsx's own command", async () => {
    const app = await createTsxApp({ "main.ts": ESM + TYPED + PRINT });
    const args = ["node_modules/tsx/dist/cli.mjs", ...QUIET, ...REGISTER, "main.ts"];
    expect(await app.run(args)).toEqual(printed("ab"));
  });
});

describe.runIf("typescript" in process.features)("Node's type stripping", () => {
  const STRIP = ["--experimental-strip-types"];

  test.for([
    ["main.mts", ESM],
    ["main.cts", TYPE_IMPORT + CJS],
    ["main.ts", ESM],
    ["main.ts", TYPE_IMPORT + CJS],
  ])("keeps context and stack positions in %s with %s", async ([file, header]) => {
    const app = await createApp({
      [file]: `${header}\n${TYPED} ${THROWS}`,
      "requires.cjs": `require("./${file}");`,
    });
    for (const entry of [file, "requires.cjs"]) {
      await expectSamePlaces(app, [...STRIP, entry], [...STRIP, ...REGISTER, entry]);
    }
  });

  // Node 22.12 takes every required `.ts` file for CommonJS.
  test.skipIf(process.versions.node.startsWith("22.12.")).for([
    ["CommonJS with an import in a comment", `/*\nimport job from "./job.ts";\n*/${CJS}`],
    ["CommonJS with an export in a template", `${CJS} const text = \`\nexport default 1;\n\`;`],
    ["a module with a comment before its import", `/* first */ ${ESM}`],
  ])("leaves it to Node to tell %s", async ([, header]) => {
    const app = await createApp({
      "job.ts": header + TYPED + PRINT,
      "main.js": `require("./job.ts");`,
    });
    expect(await app.run([...QUIET, ...STRIP, ...REGISTER, "main.js"])).toEqual(printed("ab"));
  });
});
