import { expect, test } from "vitest";
import { compile } from "../support/programs.js";
import { inEachEngine } from "./browsers.js";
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
    globalThis.scheduler && ((job) => scheduler.postTask(job)),
    (job) => document.createElement("canvas").toBlob(job),
  ].filter(Boolean);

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
  const tasks = await Promise.all(["ada", "bob"].map((name) => run(name, task)));
  // Hooks do not follow a message, so no resource is running there.
  const leftOver = await new Promise((resolve) => {
    onmessage = () => resolve([log.faults, [...log.open], read()]);
    postMessage("");
  });
  export default { tasks, leftOver };`;

inEachEngine((run, engine) => {
  test("hooks follow the browser's own schedulers", { timeout: 120_000 }, async () => {
    const postTask = engine === "WebKit" ? [] : ["postTask"];
    const types = ["PROMISE", "Timeout", "requestAnimationFrame", ...postTask, "Callback"];
    const tasks = ["ada", "bob"].map((name) => types.map((type) => `${name} in ${type}`));
    const script = await bundle(compile(PAGE, { asyncFunctions: "all" }));
    expect(await run(script)).toEqual({ tasks, leftOver: [[], [], null] });
  });
});
