import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { noBrowser } from "../../support/browser.js";
import { copyApp, here, paragraphsAt } from "./app.js";

/** The default options reach a wrapped function, and not the helper that it calls. */
const WRAPPED = "a- b-";

const VITE = here("node_modules/vite/bin/vite.js");
const ASTRO = here("node_modules/.bin/astro");
const NG = here("node_modules/.bin/ng");

for (const [name, command, outputs] of [
  ["tsup", "../../../node_modules/.bin/tsup", ["index.js", "index.cjs"]],
  ["tsdown", "node_modules/.bin/tsdown", ["index.mjs", "index.cjs"]],
]) {
  test(`${name} builds a library that imports keepctx by name`, async (t) => {
    const app = copyApp(t, name);
    await app.run([here(command)]);
    for (const output of outputs) {
      assert.equal(await app.run([`dist/${output}`]), `${WRAPPED}\n`);
      assert.doesNotMatch(app.read(`dist/${output}`), /node_modules/);
    }
  });
}

test("Bun's bundler", async (t) => {
  const app = copyApp(t, "bun");
  const bun = here("../runtimes/node_modules/@oven/bun-linux-x64/bin/bun");
  await app.run(["--no-install", "build.js"], bun);
  assert.equal(await app.run(["dist/index.js"]), `${WRAPPED}\n`);
});

describe("in a browser", { skip: noBrowser }, () => {
  test("SvelteKit, built and in development", async (t) => {
    const app = copyApp(t, "sveltekit");
    await app.run([VITE, "build"]);
    for (const command of ["preview", "dev"]) {
      const url = await app.serve([VITE, command]);
      assert.deepEqual(await paragraphsAt(url), [WRAPPED, `${WRAPPED} c`], command);
    }
  });

  test("Astro, built and in development", async (t) => {
    const app = copyApp(t, "astro");
    await app.run([ASTRO, "build"]);
    for (const command of ["preview", "dev"]) {
      // The flag keeps the server in the foreground, where the test can stop it.
      const url = await app.serve([ASTRO, command, "--ignore-lock"]);
      assert.deepEqual(await paragraphsAt(url), [`${WRAPPED} c`, `${WRAPPED} c`], command);
    }
  });

  test("Angular with no zone.js, built and in development", async (t) => {
    const app = copyApp(t, "angular");
    await app.run([NG, "build"]);
    for (const args of [
      [VITE, "preview", "--outDir", "dist/app/browser"],
      [NG, "serve"],
    ]) {
      const url = await app.serve(args);
      assert.deepEqual(await paragraphsAt(url), ["aa bb, Zone is undefined"], args[1]);
    }
  });
});
