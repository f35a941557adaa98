import { expect, test } from "vitest";
import { ALL, createApp, ESM, printed, PROBE, REGISTER } from "./support.js";

const LIBRARY = `export async function pick(value) {
  if (await value) return "yes";
  return "no";
}

export function neverCalled() {
  return 1;
}`;

test.for([
  ["node --test", ["--test"]],
  ["node --test with source maps", ["--test", "--enable-source-maps"]],
  ["a test file run alone", []],
])("%s reports the same coverage, and keeps context", async ([, flags]) => {
  const files = {
    "lib.mjs": LIBRARY,
    "lib.test.mjs": `${ESM} import { test } from "node:test"; import { pick } from "./lib.mjs";
      test("picks", async (t) => t.diagnostic(await pick(1) + " " + await ${PROBE}));`,
  };
  const app = await createApp(files, ALL);
  const args = [...flags, "--experimental-test-coverage", "--test-reporter=tap", "lib.test.mjs"];
  const [plain, hooked] = await Promise.all([app.run(args), app.run([...REGISTER, ...args])]);
  const rowIn = ({ stdout }) => /lib\.mjs.*/.exec(stdout)[0];
  expect(rowIn(plain)).toMatch(/\b3 [67]-8\b/);
  expect(rowIn(hooked)).toBe(rowIn(plain));
  expect(plain.stdout).toContain("yes --");
  expect(hooked.stdout).toContain("yes ab");
});

test("context passes each kind of suspension, stays with its task, and draws no warning", async () => {
  const main = `${ESM} import { withAsyncContext } from "keepctx";
    const look = () => ctx.tryUse() ?? "-";
    async function* looks() { await tick(); yield look(); }
    const task = withAsyncContext(async () => {
      let seen = await { then: (done) => done(look()) };
      await tick().then(() => Promise.reject()).catch(() => {});
      for await (const each of looks()) seen += each + look();
      return seen + (await (async () => (await tick(), { then: (done) => done(look()) }))());
    });
    const tasks = both((id) => ctx.callAsync(id, () => task()));
    const outside = new Promise((done) => setTimeout(() => done(look())));
    console.log(await tasks, await outside, look());`;
  const app = await createApp({ "main.mjs": main }, ALL);
  for (const env of [{}, { NODE_V8_COVERAGE: app.path("coverage") }]) {
    expect(await app.run([...REGISTER, "main.mjs"], { env })).toEqual(printed("aaaabbbb - -"));
  }
});
