import assert from "node:assert/strict";
import { test } from "node:test";
import { bundle, inEachEngine } from "./pages.js";

const ENTRY = `
  import * as scenarios from "./fixtures/web/dictionaries.js";
  import { report } from "./fixtures/support.js";
  export default report(scenarios);`;

inEachEngine("an object of callbacks", (run) => {
  test("works as it does with no polyfill, whatever its shape", async () => {
    const plain = await run(bundle(ENTRY));
    assert.deepEqual(plain.result.sinks.plain, ["start", "write a", "close"]);
    assert.deepEqual(plain.result.transformers.instance, ["transform a", "flush", "A"]);
    assert.deepEqual(plain.result.listeners.inherited, ["handleEvent"]);
    assert.doesNotMatch(JSON.stringify(plain), /scenario threw/);
    assert.deepEqual(await run(bundle(`import "keepctx/polyfill"; ${ENTRY}`)), plain);
  });
});
