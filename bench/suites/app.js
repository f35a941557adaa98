import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { json, text } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { launchBrowser, openScript } from "../../test/support/browser.js";
import { byName, compare, compareAtOnce } from "../harness/compare.js";
import { atMost } from "../harness/report.js";

const APP = join(import.meta.dirname, "../app");
const VITE = join(import.meta.dirname, "../../node_modules/vite/bin/vite.js");
const TIME_AT_EXIT = import.meta.resolve("../harness/time-at-exit.js");
const MODES = ["plain", "default", "all"];

/** The processor time of the whole command, in a new process. */
const building = (mode) => async () => {
  const args = [
    "--import",
    TIME_AT_EXIT,
    VITE,
    "build",
    "--mode",
    mode,
    "--outDir",
    `dist/${mode}`,
  ];
  const build = spawn(process.execPath, args, {
    cwd: APP,
    stdio: ["ignore", "ignore", "pipe", "pipe"],
  });
  const [errors, time, [status]] = await Promise.all([
    text(build.stderr),
    text(build.stdio[3]),
    once(build, "exit"),
  ]);
  assert.equal(status, 0, errors);
  return Number(time);
};

/** By the wall clock, since the dev server and the browser wait for each other. */
const serving = (mode) => async () => {
  const browser = await launchBrowser();
  return {
    async measure() {
      rmSync(join(APP, "dist/cache"), { recursive: true, force: true });
      const page = await browser.newPage();
      const startedAt = performance.now();
      const args = [VITE, "--mode", mode, "--host", "127.0.0.1"];
      const server = spawn(process.execPath, args, {
        cwd: APP,
        env: { ...process.env, NO_COLOR: "1" },
      });
      try {
        await page.goto(await addressOf(server));
        await page.getByLabel("Title").waitFor();
        return performance.now() - startedAt;
      } finally {
        await page.close();
        if (server.kill()) await once(server, "exit");
      }
    },
    stop: () => browser.close(),
  };
};

async function addressOf({ stdout }) {
  for await (const line of createInterface(stdout)) {
    const address = /http:\S+/.exec(line)?.[0];
    if (address) return address;
  }
  throw new Error("The dev server did not start.");
}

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
  const time = await compareAtOnce(byName(MODES, building), 15);
  const bundles = byName(MODES, readBundle);
  checkRewritten(bundles);
  for (const mode of MODES) await checkWorks(bundles[mode]);

  yield {
    title: "An app's build time",
    caption: "A cold `vite build`, against the same without the plugin.",
    unit: "ms",
    rows: [
      {
        name: "Default options",
        budget: atMost(1.1),
        figures: { keepctx: time("default", "plain") },
      },
      {
        name: '`"all"`',
        budget: atMost(1.4),
        goal: atMost(1.15),
        figures: { keepctx: time("all", "plain") },
      },
    ],
  };

  const cold = { launches: 1, warmUps: 1, rounds: 11, patienceMs: Infinity };
  const page = await compare(byName(MODES, serving), cold);
  yield {
    title: "An app's first page",
    caption:
      "From starting Vite's dev server with no cache to a form on screen, against the same without the plugin.",
    unit: "ms",
    rows: [
      {
        name: "Default options",
        budget: atMost(1.2),
        figures: { keepctx: page("default", "plain") },
      },
      { name: '`"all"`', budget: atMost(1.6), figures: { keepctx: page("all", "plain") } },
    ],
  };

  const growth = (name, sizeOf, budget) => {
    const amount = sizeOf(bundles.all);
    return {
      name,
      budget,
      figures: { keepctx: { ratio: amount / sizeOf(bundles.plain), amount } },
    };
  };
  yield {
    title: "An app's size",
    caption: 'The bundle with `asyncFunctions: "all"`, against the same without the plugin.',
    unit: "B",
    rows: [
      growth("Minified", Buffer.byteLength, atMost(1.08)),
      growth("Minified and gzipped", (bundle) => gzipSync(bundle).length, atMost(1.04)),
    ],
  };
}
