import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, globSync, readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { copyProject, install, pack, readJson, run, writeJson } from "../install/consumer.js";

const HOST = "127.0.0.1";
const REQUESTS = 200;

/** The lockfile pins everything but unctx, whose replacement changes with each build. */
function overrideUnctx(dir, tarball) {
  const manifestPath = join(dir, "package.json");
  writeJson(manifestPath, { ...readJson(manifestPath), overrides: { unctx: `file:${tarball}` } });

  const lockPath = join(dir, "package-lock.json");
  const lock = readJson(lockPath);
  for (const path of Object.keys(lock.packages)) {
    if (/node_modules\/unctx($|\/)/.test(path)) delete lock.packages[path];
  }
  writeJson(lockPath, lock);
}

async function findFreePort() {
  const probe = createServer().listen(0, HOST);
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  return port;
}

async function serve(t, dir) {
  const port = await findFreePort();
  const server = spawn(process.execPath, ["--expose-gc", ".output/server/index.mjs"], {
    cwd: dir,
    env: { ...process.env, HOST, PORT: port },
    stdio: ["ignore", "pipe", "inherit"],
  });
  t.after(() => server.kill());
  await new Promise((resolve, reject) => {
    server.stdout.once("data", resolve);
    server.once("exit", (code) => reject(new Error(`The server exited with code ${code}.`)));
  });
  return `http://${HOST}:${port}`;
}

/** Tells whose context the app's plugin saw at each step. */
async function visit(origin, id) {
  // Staggered, so that some requests start while others resume.
  await sleep(id * 3);
  const response = await fetch(`${origin}/?id=${id}`);
  const page = await response.text();
  assert.equal(response.status, 200, page);
  const seen = JSON.parse(/<pre id="seen">(.*?)<\/pre>/.exec(page)[1].replaceAll("&quot;", '"'));
  return {
    foreign: Object.values(seen).some((who) => who !== null && who !== String(id)),
    lost: [seen.afterAwait, seen.inForAwait, seen.atEnd].some((who) => !who),
  };
}

/** Builds and serves the project, and checks that each request sees its own context. */
async function load(t) {
  run(dir, "npm", "run", "build");
  const origin = await serve(t, dir);
  const visits = await Promise.all(Array.from({ length: REQUESTS }, (_, id) => visit(origin, id)));
  const count = (fault) => visits.filter((outcome) => outcome[fault]).length;
  assert.deepEqual({ foreign: count("foreign"), lost: count("lost") }, { foreign: 0, lost: 0 });
  return origin;
}

const dir = copyProject(join(import.meta.dirname, "project"));
overrideUnctx(dir, pack());
install(dir, "--ignore-scripts");

test(`each of ${REQUESTS} overlapping Nuxt requests sees its own context, and no other`, async (t) => {
  const copies = globSync("**/node_modules/unctx/package.json", { cwd: dir });
  const names = new Set(copies.map((path) => readJson(join(dir, path)).name));
  assert.deepEqual([...names], ["keepctx"], `Installed as unctx: ${copies.join(", ")}`);
  await load(t);
});

test("with the documented plugin, a long timer pins no request under asyncContext", async (t) => {
  const read = (path) => readFileSync(join(import.meta.dirname, path), "utf8");
  assert.ok(
    read("../../../docs/migrating.md").includes(read("weak/server/plugins/weak-context.ts")),
  );
  cpSync(join(import.meta.dirname, "weak"), dir, { recursive: true });

  const { made, alive } = await (await fetch(`${await load(t)}/alive`)).json();
  t.diagnostic(`${alive} of ${made} apps are alive`);
  assert.equal(made, REQUESTS);
  // An engine may keep a few in its own caches.
  assert.ok(alive < REQUESTS / 10);
});
