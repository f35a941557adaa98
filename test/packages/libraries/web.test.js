import assert from "node:assert/strict";
import { AsyncLocalStorage } from "node:async_hooks";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import { noBrowser } from "../../support/browser.js";
import { runtimes } from "../runtimes/runtimes.js";
import { removeFolder } from "../../support/folders.js";
import { streams } from "./fixtures/web/streams.js";
import { bundle, openBrowser } from "./pages.js";

/** Gives one column of the table in the docs, by row. */
function documented(column) {
  const page = readFileSync(join(import.meta.dirname, "../../../docs/browser.md"), "utf8");
  const [head, , ...rows] = page
    .match(/^\| Callback .*\n(\|.*\n)+/m)[0]
    .trim()
    .split("\n")
    .map((line) => line.split("|").map((cell) => cell.trim()));
  return Object.fromEntries(rows.map((cells) => [cells[1], cells[head.indexOf(column)]]));
}

const ISOLATION = {
  requestReusedByListener: ["load a", "loadend a", "load b", "loadend b"],
  requestReusedOutside: ["1 none", "4 none"],
  upload: ["loadend a"],
  readerBusyThenReused: [
    "load a",
    "outside none",
    "load b",
    "outside none",
    "load none",
    "outside none",
  ],
  cursor: ["success opener", "success 1", "success 2", "success 3"],
  bubbling: ["error a", "error b", "complete opener"],
  upgrade: ["upgradeneeded opener", "complete none", "bound opener"],
  pipe: ["write piper", "abort piper"],
  sharedWriter: ["a a", "b b", "c none"],
  constructedWriter: ["a a", "b b", "c none"],
  boundHandler: [true, 0, "message a", null],
  errors: ["microtask a", "observer none", "timer b", "timer c", "listener d"],
  errorAfterCaughtThrow: ["observer none", "observer none"],
  requestWithOwnMembers: ["load a"],
  noPrototypes: ["start b", "load a"],
  errorHandler: ["handler a", "listener a"],
  rejections: [
    "all c",
    "call f",
    "callAsync e",
    "chain b",
    "outside none",
    "reject a",
    "run d",
    "storage g",
  ],
  rejectionsOfCallbacks: ["listener b", "lock c", "timer a", "try d"],
  revokedResult: [true, true],
};

/** Firefox waits for a person to answer these. */
const PROMPTS = ["`getCurrentPosition`, `watchPosition`", "`Notification.requestPermission`"];

const contexts = (skipped) => `
  import "keepctx/polyfill";
  import { createContext } from "keepctx";
  import { AsyncLocalStorage } from "keepctx/async-hooks";
  import { isolation } from "./fixtures/web/isolation.js";
  import { streams } from "./fixtures/web/streams.js";
  import { measure } from "./fixtures/web/table.js";
  const ctx = createContext();
  export const report = async () => JSON.stringify({
    table: await measure(ctx.run, ctx.tryUse, ${JSON.stringify(skipped)}),
    isolation: await isolation(),
    streams: await streams(new AsyncLocalStorage()),
  });`;

async function checkContexts(t, results, skipped) {
  const table = documented("keepctx");
  for (const row of skipped) delete table[row];
  const onNode = await streams(new AsyncLocalStorage());
  await t.test("as the table says", () => assert.deepEqual(results.table, table));
  await t.test("no value strays", () => assert.deepEqual(results.isolation, ISOLATION));
  await t.test("streams, as on Node", () => assert.deepEqual(results.streams, onNode));
}

describe("web APIs in Chromium", { skip: noBrowser }, () => {
  let browser;
  before(async () => (browser = await openBrowser()));
  after(() => browser.close());

  test("contexts", async (t) => {
    const entry = `${contexts([])} report().then(console.info);`;
    await checkContexts(t, await browser.run(await bundle(entry, { asyncFunctions: "all" })), []);
  });

  test("zone.js does as the table says", async () => {
    const script = await bundle(`
      import "zone.js";
      import "zone.js/plugins/zone-patch-canvas";
      import { measure } from "./fixtures/web/table.js";
      const run = (name, task) => Zone.root.fork({ name }).run(task);
      const table = await measure(run, () => Zone.current.parent && Zone.current.name);
      console.info(JSON.stringify({ table }));`);
    assert.deepEqual((await browser.run(script)).table, documented("zone.js"));
  });

  test("the patches cannot be seen", async () => {
    const entry = `
      import * as scenarios from "./fixtures/web/appearance.js";
      import { report } from "./fixtures/support.js";
      report(scenarios);`;
    const plain = await browser.run(await bundle(entry));
    assert.deepEqual(plain.errors, ["uncaught", "uncaught"]);
    assert.doesNotMatch(JSON.stringify(plain), /scenario threw/);
    assert.deepEqual(
      await browser.run(
        await bundle(`import "./fixtures/web/before.js"; import "keepctx/polyfill"; ${entry}`),
      ),
      plain,
    );
  });

  test("a worker's error listeners get the task, and its handler properties none", async () => {
    const worker = await bundle(`
      import "keepctx/polyfill";
      import { createContext } from "keepctx";
      const { run, tryUse } = createContext();
      const seen = {};
      for (const type of ["error", "unhandledrejection"]) {
        self["on" + type] = () => void (seen["on" + type] = tryUse());
        addEventListener(type, (event) => {
          event.preventDefault();
          seen[type] = tryUse();
          if (Object.keys(seen).length === 4) postMessage(seen);
        });
      }
      run("a", () => setTimeout(() => { throw new Error(); }));
      run("b", () => void Promise.reject());`);
    const { seen } = await browser.run(`
      const source = new Blob([${JSON.stringify(worker)}], { type: "text/javascript" });
      const worker = new Worker(URL.createObjectURL(source), { type: "module" });
      worker.onmessage = ({ data }) => console.info(JSON.stringify({ seen: data }));`);
    assert.deepEqual(seen, {
      error: "a",
      onerror: null,
      unhandledrejection: "b",
      onunhandledrejection: null,
    });
  });

  test("a debugger stops once for each uncaught error, where it is thrown", async () => {
    const pauses = async (start) => {
      const places = [];
      const script = await bundle(`${start}
        import { get, next } from "./fixtures/web/support.js";
        for (const [type, cause] of [
          ["error", () => setTimeout(function timer() { throw new Error(); })],
          ["error", () => (get().onload = function handler() { throw new Error(); })],
          ["unhandledrejection", () => Promise.resolve().then(function reaction() { throw new Error(); })],
        ]) {
          const reported = next(window, type);
          cause();
          await reported;
        }
        console.info("{}");`);
      await browser.run(script, async (page) => {
        const session = await page.context().newCDPSession(page);
        session.on("Debugger.paused", ({ callFrames, data }) => {
          places.push([callFrames[0].functionName.replace(/\d+$/, ""), data.uncaught]);
          session.send("Debugger.resume").catch(() => {});
        });
        await session.send("Debugger.enable");
        await session.send("Debugger.setPauseOnExceptions", { state: "uncaught" });
      });
      return places;
    };
    const right = ["timer", "handler", "reaction"].map((name) => [name, true]);
    assert.deepEqual(await pauses(""), right);
    assert.deepEqual(await pauses(`import "keepctx/polyfill";`), right);
  });
});

const { binary, run } = runtimes.Firefox;
const skip = process.env.CI !== "true" && spawnSync(binary, ["--version"]).error && "No Firefox";

test("web APIs in Firefox", { skip }, async (t) => {
  const folder = mkdtempSync(join(tmpdir(), "keepctx-web-"));
  t.after(() => removeFolder(folder));
  writeFileSync(
    join(folder, "suite.js"),
    await bundle(contexts(PROMPTS), { asyncFunctions: "all" }),
  );
  await checkContexts(t, JSON.parse(await run(binary, folder)), PROMPTS);
});
