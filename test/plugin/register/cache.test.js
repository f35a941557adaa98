import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { ALL, CJS, createApp, printed, REGISTER } from "./support.js";

const CACHE = "node_modules/.cache/keepctx";
const LIBRARY = "node_modules/large/index.js";

const library = (mark) =>
  `module.exports = async (look) => (await 0, look() + "${mark}");\n/*${" ".repeat(300_000)}*/`;

const FILES = {
  [LIBRARY]: library("1"),
  "main.cjs": `${CJS}
    both((id) => ctx.callAsync(id, () => require("large")(() => ctx.tryUse() ?? "-"))).then(console.log);`,
};

const run = (app) => app.run([...REGISTER, "main.cjs"]);

test("a large dependency is rewritten once, and then read from the cache", async () => {
  const app = await createApp(FILES, ALL);
  expect(await run(app)).toEqual(printed("a1b1"));
  const entry = `${CACHE}/${readdirSync(app.path(CACHE))}`;
  app.write({ [entry]: app.read(entry).replace('"1"', '"!"') });
  expect(await run(app)).toEqual(printed("a!b!"));
});

test("its one entry follows the file and the options", async () => {
  const app = await createApp(FILES, ALL);
  await run(app);
  app.write({ [LIBRARY]: library("2") });
  expect(await run(app)).toEqual(printed("a2b2"));

  const keepctx = { ...ALL.keepctx, exclude: "node_modules/large" };
  app.write({ "package.json": JSON.stringify({ keepctx }) });
  expect(await run(app)).toEqual(printed("-2-2"));
  expect(await run(app)).toEqual(printed("-2-2"));
  expect(readdirSync(app.path(CACHE))).toHaveLength(1);
});

test("an entry that was cut short is made again", async () => {
  const app = await createApp(FILES, ALL);
  await run(app);
  const entry = `${CACHE}/${readdirSync(app.path(CACHE))}`;
  const whole = app.read(entry);
  for (const length of [whole.indexOf("\n") + 1, 1000]) {
    app.write({ [entry]: whole.slice(0, length) });
    expect(await run(app)).toEqual(printed("a1b1"));
    expect(app.read(entry)).toBe(whole);
  }
});

test("a cache that cannot be written changes nothing", async () => {
  const app = await createApp({ ...FILES, "node_modules/.cache": "a file" }, ALL);
  expect(await run(app)).toEqual(printed("a1b1"));
});
