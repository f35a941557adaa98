import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { openScript } from "../../test/support/browser.js";
import { byName, compare } from "../harness/compare.js";
import { atMost } from "../harness/report.js";

const APP = join(import.meta.dirname, "../app");
const VITE = join(import.meta.dirname, "../../node_modules/vite/bin/vite.js");
const MODES = ["plain", "all"];

/** The whole command in a new process, by the wall clock: what a developer waits for. */
const building = (mode) => async () => ({
  async measure() {
    const args = [VITE, "build", "--mode", mode, "--outDir", `dist/${mode}`];
    const startedAt = performance.now();
    execFileSync(process.execPath, args, { cwd: APP, stdio: "pipe" });
    return performance.now() - startedAt;
  },
  stop() {},
});

function readBundle(mode) {
  const assets = join(APP, "dist", mode, "assets");
  const files = readdirSync(assets);
  assert.equal(files.length, 1);
  return readFileSync(join(assets, files[0]), "utf8");
}

/** Adds a task through the form, which passes through every one of the app's packages. */
async function checkWorks(bundle) {
  const tasks = [];
  const { page, errors, close } = await openScript(bundle, async (request, response) => {
    if (request.method === "POST") tasks.push(await json(request));
    response.writeHead(200, { "content-type": "application/json" }).end(JSON.stringify(tasks));
  });
  try {
    await page.getByLabel("Title").fill("Measure");
    await page.getByRole("button").click();
    assert.equal(await page.getByRole("listitem").textContent(), "Measure");
    assert.deepEqual(errors, []);
  } finally {
    await close();
  }
}

/** A build that skipped the dependencies would be quick and small. */
function checkRewritten({ plain, all }) {
  const awaits = plain.match(/\bawait\b/g).length;
  const suspensions = all.match(/\.(suspend|guard|watch)\(/g)?.length ?? 0;
  assert.ok(suspensions >= awaits, `Only ${suspensions} of ${awaits} awaits were rewritten.`);
}

export default async function* () {
  const time = await compare(byName(MODES, building), {
    launches: 1,
    warmUps: 1,
    rounds: 11,
    patienceMs: Infinity,
  });
  const bundles = byName(MODES, readBundle);
  checkRewritten(bundles);
  for (const mode of MODES) await checkWorks(bundles[mode]);

  yield {
    title: "An app's build time",
    caption: '`vite build` with `asyncFunctions: "all"`, against the same without the plugin.',
    unit: "ms",
    rows: [
      { name: "Cold build", target: atMost(1.15), figures: { keepctx: time("all", "plain") } },
    ],
  };

  const growth = (name, sizeOf) => {
    const amount = sizeOf(bundles.all);
    return { name, figures: { keepctx: { ratio: amount / sizeOf(bundles.plain), amount } } };
  };
  yield {
    title: "An app's size",
    caption: 'The bundle with `asyncFunctions: "all"`, against the same without the plugin.',
    unit: "B",
    rows: [
      growth("Minified", Buffer.byteLength),
      growth("Minified and gzipped", (bundle) => gzipSync(bundle).length),
    ],
  };
}
