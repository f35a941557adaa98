import assert from "node:assert/strict";
import { test } from "node:test";
import { noBrowser as skip, openScript } from "../../support/browser.js";
import { bundle, inEachEngine } from "./pages.js";

/** Gives the context of a message listener's error, which belongs to no task. */
const secondError = ({ start = "", before = "", inListener = "" }) =>
  bundle(`${start}
    import "keepctx/polyfill";
    import { createContext } from "keepctx";
    import { get } from "./fixtures/web/support.js";
    const { run, tryUse } = createContext();
    const fail = () => { throw new Error("first"); };
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      ${inListener}
      throw new Error("second");
    };
    export default new Promise((resolve) => {
      addEventListener("error", (event) => {
        event.preventDefault();
        if (event.error.message === "second") resolve(tryUse() ?? "none");
      });
      ${before}
      port2.postMessage(1);
    });`);

inEachEngine("failures", (run) => {
  test("an error that a library caught lends no context to the next", async () => {
    const script = secondError({
      start: `import { tick } from "./fixtures/catching-clock.js";`,
      before: `run("a", () => setTimeout(fail)); tick();`,
    });
    assert.equal((await run(script)).result, "none");
  });

  test("nor does one that was reported at once", async () => {
    const script = secondError({
      inListener: `Object.assign(run("a", get), { onabort: fail }).abort();`,
    });
    assert.equal((await run(script)).result, "none");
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
    const { result } = await run(`
      const source = new Blob([${JSON.stringify(worker)}], { type: "text/javascript" });
      const worker = new Worker(URL.createObjectURL(source), { type: "module" });
      export default new Promise((resolve) => (worker.onmessage = ({ data }) => resolve(data)));`);
    assert.deepEqual(result, {
      error: "a",
      onerror: null,
      unhandledrejection: "b",
      onunhandledrejection: null,
    });
  });
});

// Only Chromium's driver has a debugger.
test("a debugger stops once for each uncaught error, where it is thrown", { skip }, async (t) => {
  const { page, close } = await openScript("");
  t.after(close);
  const places = [];
  const session = await page.context().newCDPSession(page);
  session.on("Debugger.paused", ({ callFrames, data }) => {
    places.push([callFrames[0].functionName.replace(/\d+$/, ""), data.uncaught]);
    session.send("Debugger.resume").catch(() => {});
  });
  await session.send("Debugger.enable");
  await session.send("Debugger.setPauseOnExceptions", { state: "uncaught" });

  for (const start of ["", `import "keepctx/polyfill";`]) {
    const content = await bundle(`${start}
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
        console.info("done");`);
    await Promise.all([
      page.waitForEvent("console", (message) => message.type() === "info"),
      page.addScriptTag({ type: "module", content }),
    ]);
    const right = ["timer", "handler", "reaction"].map((name) => [name, true]);
    assert.deepEqual(places.splice(0), right);
  }
});
