// Builds and runs each recipe of the manual, as it is shown there.
import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { noBrowser } from "../../support/browser.js";
import { manual } from "../../support/docs.js";
import { until } from "./harness/command.js";
import { emptyProject } from "./harness/index.js";

const here = (path) => join(import.meta.dirname, path);

/** The default options reach a wrapped function, and a helper in its file that it calls. */
const KEPT = "aa bb";

const OFFLINE = {
  ASTRO_TELEMETRY_DISABLED: "1",
  ASTRO_DISABLE_UPDATE_CHECK: "true",
  NG_CLI_ANALYTICS: "false",
};

/** @param shown The file that the manual shows. */
async function copyRecipe(t, name, shown) {
  const app = await emptyProject(t);
  cpSync(here(`recipes/${name}`), app.path("."), { recursive: true });
  cpSync(here("recipes/probe.ts"), app.path("src/probe.ts"));
  const manifest = { name, type: "module", dependencies: { keepctx: "*" } };
  app.write({ "package.json": JSON.stringify(manifest) });

  const snippet = `\n// ${shown}\n${app.read(shown)}\`\`\`\n`;
  assert.ok(manual.includes(snippet), `The manual does not show:${snippet}`);
  return app;
}

const PARAGRAPHS = `document.querySelector("#client") &&
  Array.from(document.querySelectorAll("#server, #client"), (each) => each.textContent)`;

/** The text of the page's paragraphs, once its own script has added the last. */
async function paragraphsFrom(app, server) {
  const page = await app.open(await app.serve(`${server} --host 127.0.0.1 --port $PORT`, OFFLINE));
  // It throws while the page reloads.
  return until(() => page.evaluate(PARAGRAPHS).catch(() => null), `the page of ${server}`);
}

for (const [name, command, outputs] of [
  ["tsup", [here("../../../node_modules/.bin/tsup")], ["index.js", "index.cjs"]],
  ["tsdown", "tsdown", ["index.mjs", "index.cjs"]],
]) {
  test(`${name} builds a library that imports keepctx by name`, async (t) => {
    const app = await copyRecipe(t, name, `${name}.config.js`);
    await app.run(command);
    for (const output of outputs) {
      assert.equal(await app.run(`node dist/${output}`), `${KEPT}\n`);
      assert.doesNotMatch(app.read(`dist/${output}`), /node_modules/);
    }
  });
}

test("Bun's bundler", async (t) => {
  const app = await copyRecipe(t, "bun", "build.js");
  await app.run("bun --no-install build.js");
  assert.equal(await app.run("node dist/index.js"), `${KEPT}\n`);
});

describe("built and in development", { skip: noBrowser && "needs Chromium" }, () => {
  test("SvelteKit", async (t) => {
    const app = await copyRecipe(t, "sveltekit", "vite.config.js");
    await app.run("vite build");
    for (const server of ["vite preview", "vite dev"]) {
      assert.deepEqual(await paragraphsFrom(app, server), [KEPT, `${KEPT} c`], server);
    }
  });

  test("Astro", async (t) => {
    const app = await copyRecipe(t, "astro", "astro.config.js");
    await app.run("astro build", OFFLINE);
    // The flag keeps the server in the foreground, where the test can stop it.
    for (const server of ["astro preview --ignore-lock", "astro dev --ignore-lock"]) {
      assert.deepEqual(await paragraphsFrom(app, server), [`${KEPT} c`, `${KEPT} c`], server);
    }
  });

  test("Angular with no zone.js", async (t) => {
    const app = await copyRecipe(t, "angular", "src/polyfills.ts");
    const [line] = /"polyfills": .*]/.exec(app.read("angular.json"));
    assert.ok(manual.includes(`\`${line}\``), `The manual does not show ${line}`);
    await app.run("ng build", OFFLINE);
    for (const server of ["vite preview --outDir dist/app/browser", "ng serve"]) {
      assert.deepEqual(await paragraphsFrom(app, server), ["aa bb, Zone is undefined"], server);
    }
  });
});
