import { expect, test } from "vitest";
import { CJS, createApp, ESM, placesIn, printed } from "../../plugin/register/support.js";
import { PROBE, THROWS } from "../../plugin/register/support.js";
import { BUN } from "./binaries.js";

const PRELOAD = ["--preload", "keepctx/register"];
const BUNFIG = `preload = ["keepctx/register"]\n\n[test]\npreload = ["keepctx/register"]`;
const bun = (app, ...args) => app.run(["--no-install", ...args], { binary: BUN });

const LIBRARIES = {
  "a.ts": `${ESM} export const seen: Promise<string> = ${PROBE};`,
  "b.cjs": `${CJS} exports.seen = ${PROBE};`,
  "c.tsx": `${ESM} export const seen = ${PROBE} as Promise<string>;`,
  "d.js": `${CJS} module.exports = { seen: ${PROBE} };`,
  "all.ts": `import { seen as a } from "./a"; import { seen as b } from "./b.cjs";
    export default (await Promise.all([a, b, require("./c").seen, require("./d").seen])).join(" ");`,
};

test.for([{}, { asyncFunctions: "all" }])("bun run keeps context with %j", async (keepctx) => {
  const files = { ...LIBRARIES, "main.ts": `import seen from "./all"; console.log(seen);` };
  const app = await createApp(files, { keepctx });
  expect(await bun(app, "run", "./main.ts")).toEqual(printed("-- -- -- --"));
  expect(await bun(app, "run", ...PRELOAD, "./main.ts")).toEqual(printed("ab ab ab ab"));
});

test("the preload in bunfig.toml serves bun run and bun test, and a worker names its own", async () => {
  const app = await createApp({
    ...LIBRARIES,
    "bunfig.toml": BUNFIG,
    "main.test.ts": `${ESM} import seen from "./all";
      test("context", async () => console.log(seen, await ${PROBE}));`,
    "main.ts": `import "./worker"; new Worker("./worker.ts", { preload: ["keepctx/register"] });`,
    "worker.ts": `import seen from "./all"; console.log(seen);`,
  });
  const { status, stdout } = await bun(app, "test");
  expect({ status, stdout }).toEqual({
    status: 0,
    stdout: expect.stringContaining("ab ab ab ab ab"),
  });
  expect(await bun(app, "run", "./main.ts")).toEqual(printed("ab ab ab ab\nab ab ab ab"));
});

test("a script that is imported as text stays as it is", async () => {
  const main = `import text from "./a.ts" with { type: "text" }; console.log(text);`;
  const app = await createApp({ ...LIBRARIES, "main.ts": main });
  expect(await bun(app, "run", ...PRELOAD, "./main.ts")).toEqual(printed(LIBRARIES["a.ts"]));
});

// Bun reads no source map from a plugin, so columns are those of the rewritten line.
test("stack lines stay", async () => {
  const app = await createApp({ "main.ts": `${ESM}\ntype Id = string;\n${THROWS}` });
  const plain = await bun(app, "run", "./main.ts");
  const { stdout } = await bun(app, "run", ...PRELOAD, "./main.ts");
  expect(stdout).toContain("Error: a");
  const linesIn = (stack) => placesIn(stack).map((place) => place.replace(/:\d+$/, ""));
  expect(linesIn(stdout)).toEqual(linesIn(plain.stdout));
});
