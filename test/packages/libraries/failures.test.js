import assert from "node:assert/strict";
import { test } from "node:test";
import { noBrowser as skip, openScript } from "../../support/browser.js";
import { bundle, inEachEngine } from "./pages.js";

inEachEngine("failures", (run) => {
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
