// Nuxt with keepctx in the place of every unctx, as an override installs it.
import assert from "node:assert/strict";
import { cpSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { manual } from "../../support/docs.js";
import { emptyProject } from "./harness/index.js";

const REQUESTS = 200;

const here = (path) => join(import.meta.dirname, path);

/** Hard links give the app packages of its own in no time. */
async function installWithAlias(app) {
  await app.run(["cp", "-al", here("node_modules"), "node_modules"]);
  const { packages } = JSON.parse(readFileSync(here("package-lock.json"), "utf8"));
  const copies = Object.keys(packages).filter((path) => path.endsWith("node_modules/unctx"));
  assert.notEqual(copies.length, 0);
  for (const path of [...copies, "node_modules/.cache"]) {
    rmSync(app.path(path), { recursive: true, force: true });
  }
  for (const path of copies)
    cpSync(here("node_modules/keepctx"), app.path(path), { recursive: true });
}

/** Tells whose context the app's plugin saw at each step. */
async function visit(url, id) {
  // Staggered, so that some requests start while others resume.
  await sleep(id * 3);
  const response = await fetch(`${url}?id=${id}`);
  const page = await response.text();
  assert.equal(response.status, 200, page);
  const seen = JSON.parse(/<pre id="seen">(.*?)<\/pre>/.exec(page)[1].replaceAll("&quot;", '"'));
  return {
    foreign: Object.values(seen).some((who) => who !== null && who !== String(id)),
    lost: [seen.afterAwait, seen.inForAwait, seen.atEnd].some((who) => !who),
  };
}

/** Builds and serves the app with the files of `folder`, and checks what each request sees. */
async function load(app, folder) {
  cpSync(here(folder), app.path("."), { recursive: true });
  await app.run("node node_modules/.bin/nuxt build");
  const url = await app.serve("node --expose-gc .output/server/index.mjs", { HOST: "127.0.0.1" });
  const visits = await Promise.all(Array.from({ length: REQUESTS }, (_, id) => visit(url, id)));
  const count = (fault) => visits.filter((outcome) => outcome[fault]).length;
  assert.deepEqual({ foreign: count("foreign"), lost: count("lost") }, { foreign: 0, lost: 0 });
  return url;
}

test("Nuxt under the alias", async (t) => {
  const app = await emptyProject(t);
  await installWithAlias(app);

  await t.test(`each of ${REQUESTS} overlapping requests sees its own context, and no other`, () =>
    load(app, "nuxt/aliased"),
  );

  await t.test(
    "with the manual's plugin, a long timer pins no request under asyncContext",
    async () => {
      const url = await load(app, "nuxt/weak");
      assert.ok(manual.includes(app.read("server/plugins/weak-context.ts")));
      const { made, alive } = await (await fetch(`${url}alive`)).json();
      assert.equal(made, REQUESTS);
      // An engine may keep a few in its own caches.
      assert.ok(alive < REQUESTS / 10, `${alive} apps are alive.`);
    },
  );
});
