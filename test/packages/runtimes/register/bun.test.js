import { spawn } from "node:child_process";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { CJS, createApp, ESM, placesIn, printed } from "../../../plugin/register/support.js";
import { PROBE, THROWS } from "../../../plugin/register/support.js";

const binaryOf = (name) => join(import.meta.dirname, "../node_modules", name, "bin/bun");
const BUN = binaryOf("@oven/bun-linux-x64");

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

test.for([
  ["--watch", "./main.ts"],
  ["--hot", "./main.ts"],
  ["test", "--watch"],
])("bun %s %s sees each edit of a rewritten file", async (args) => {
  const job = (edition) => `${ESM} console.log("edition ${edition}", await ${PROBE});`;
  const app = await createApp({
    "bunfig.toml": BUNFIG,
    "job.ts": job(1),
    "main.ts": `import "./job"; setInterval(() => {}, 1000);`,
    "main.test.ts": `import "./job"; test("loads", () => {});`,
  });
  const child = spawn(BUN, [...args, "--no-install"], {
    cwd: app.root,
    env: { ...process.env, DO_NOT_TRACK: "1" },
    stdio: ["ignore", "pipe", "ignore"],
  });
  onTestFinished(() => child.kill("SIGKILL"));
  let output = "";
  child.stdout.on("data", (text) => (output += text));

  const patience = { timeout: 20_000, interval: 200 };
  await expect.poll(() => output, patience).toContain("edition 1 ab");
  for (const edition of [2, 3]) {
    // Bun may miss an edit that comes while it starts.
    const edit = () => (app.write({ "job.ts": job(edition) }), output);
    await expect.poll(edit, { ...patience, interval: 1000 }).toContain(`edition ${edition} ab`);
  }
});

test("a Bun that is too old is refused by name", async () => {
  const app = await createApp({ "main.ts": `console.log("ran");` });
  const binary = binaryOf("bun-too-old");
  const { status, stdout, stderr } = await app.run(["--no-install", ...PRELOAD, "./main.ts"], {
    binary,
  });
  expect({ status, stdout }).toEqual({ status: 1, stdout: "" });
  expect(stderr).toMatch(/needs Bun 1\.5\.0 or later, not 1\.4\.[^]*KEEPCTX_UNSUPPORTED/);
});
