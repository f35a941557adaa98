import { expect, test } from "vitest";
import { bundle } from "../realm.js";
import { inEachEngine } from "../browsers.js";

/** Runs in the page. Neither the transform nor the patches reach it, so it sees any frame left. */
function runBesideUntransformedCode(interleave, count) {
  return interleave(count, (check) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = async () => {
      for (let tick = 0; tick < 20; tick++) await check();
      port2.postMessage(null);
    };
    port1.onmessage();
    return () => port1.close();
  });
}

async function tally(run, count, prelude) {
  const script = await bundle(
    `${prelude}; import { interleave } from "./fixtures/interleaved.js";
    export default (${runBesideUntransformedCode})(interleave, ${count});`,
    { resolveDir: import.meta.dirname },
  );
  let requests = 0;
  function handle(request, response) {
    requests++;
    response.end(request.url.replace("/echo/", ""));
  }
  return { ...(await run(script, { handle, timeout: 170_000 })), requests };
}

inEachEngine((run) => {
  test("10,000 interleaved tasks lose and leak nothing", { timeout: 180_000 }, async () => {
    const result = await tally(run, 10_000, `import "keepctx/polyfill"`);
    expect(result).toMatchObject({ lost: 0, leaked: 0, requests: 2200 });
    expect(result.checks).toBeGreaterThan(11_000 * 19);
  });

  test("without the patches callbacks lose context, and still nothing leaks", async () => {
    const { lost, leaked } = await tally(run, 200, "");
    expect(lost).toBeGreaterThan(0);
    expect(leaked).toBe(0);
  });
});
