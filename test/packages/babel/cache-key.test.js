import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { createApp, runJest } from "./support.js";

const config = (include) => ({
  "babel.config.js": `module.exports = {
    plugins: [["keepctx/babel", { asyncFunctions: "all", include: ${include} }]],
  }`,
});

test("Jest's cache is used, until a pattern or keepctx changes", async () => {
  const app = await createApp({
    ...config(/other/),
    "task.js": "module.exports = async () => { await 0 }",
    "a.test.js": `test(/__\\w+(?=\\.suspend)|$/.exec(require("./task"))[0], () => {})`,
  });
  const scopeName = async () => (await runJest(app)).testResults[0].assertionResults[0].title;
  const cached = () => readdirSync(app.path("../cache"), { recursive: true }).sort();

  expect(await scopeName()).toBe("");
  const first = cached();
  await scopeName();
  expect(cached()).toEqual(first);

  app.write(config(/task/));
  expect(await scopeName()).toBe("__scope");

  const dist = "node_modules/keepctx/dist";
  const upgrade = (file, from, to) => app.write({ [file]: app.read(file).replace(from, to) });
  for (const file of readdirSync(app.path(dist)).filter((name) => name.endsWith(".cjs"))) {
    upgrade(`${dist}/${file}`, '"__scope"', '"__later"');
  }
  upgrade(`${dist}/../package.json`, /"version": "/, "$&1");
  expect(await scopeName()).toBe("__later");
});
