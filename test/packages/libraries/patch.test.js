import assert from "node:assert/strict";
import { test } from "node:test";
import { bundle, inEachEngine } from "./pages.js";

const ENTRY = `
  import * as scenarios from "./fixtures/web/appearance.js";
  import { report } from "./fixtures/support.js";
  export default report(scenarios);`;
const POLYFILLED = `import "./fixtures/web/before.js"; import "keepctx/polyfill"; ${ENTRY}`;

inEachEngine("the patches", (run) => {
  test("cannot be seen", async () => {
    const plain = await run(bundle(ENTRY));
    assert.deepEqual(plain.errors.slice(-2), ["Error: uncaught", "Error: uncaught"]);
    assert.doesNotMatch(JSON.stringify(plain), /scenario threw/);
    assert.deepEqual(await run(bundle(POLYFILLED)), plain);
  });
});
