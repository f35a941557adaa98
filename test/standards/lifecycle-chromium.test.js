import { expect, onTestFinished, test } from "vitest";
import { noBrowser, openScript } from "../support/browser.js";
import { compile } from "../support/programs.js";
import { bundle } from "./realm.js";

const PAGE = `
  import "keepctx/polyfill";
  import * as hooks from "keepctx/async-hooks";
  import { record, storeOnEvents } from "./fixtures/hook-store.js";

  const log = record(hooks);
  const { hook, run, read } = storeOnEvents(hooks);
  const look = () => read() + " in " + log.made.get(hooks.executionAsyncId()).type;
  const schedulers = [
    setTimeout,
    requestAnimationFrame,
    (job) => scheduler.postTask(job),
    (job) => document.createElement("canvas").toBlob(job),
  ];

  async function task() {
    await fetch("/");
    const seen = [look()];
    for (const schedule of schedulers) {
      seen.push(await new Promise((resolve) => schedule(() => resolve(look()))));
    }
    return seen;
  }

  log.hook.enable();
  hook.enable();
  globalThis.tasks = Promise.all(["ada", "bob"].map((name) => run(name, task)));
  globalThis.leftOver = () => [log.faults, log.open, read()];`;

test.skipIf(noBrowser)("hooks follow Chromium's own schedulers", { timeout: 120_000 }, async () => {
  const script = await bundle(compile(PAGE, { asyncFunctions: "all" }));
  const { page, errors, close } = await openScript(script);
  onTestFinished(close);
  const types = ["PROMISE", "Timeout", "requestAnimationFrame", "postTask", "Callback"];
  const expected = ["ada", "bob"].map((name) => types.map((type) => `${name} in ${type}`));
  expect(await page.evaluate("tasks")).toEqual(expected);
  expect(await page.evaluate("leftOver()")).toEqual([[], [], null]);
  expect(errors).toEqual([]);
});
