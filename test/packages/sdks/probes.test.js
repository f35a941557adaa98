import assert from "node:assert/strict";
import { test } from "node:test";
import { noBrowser as skip } from "../../support/browser.js";
import { inChromium, onNode } from "./hosts.js";

test(
  "p-queue's jobs, contexts and snapshots on the global class are as on Node",
  { skip },
  async () => {
    const program = `import { result } from "./fixtures/probes.js"; export default result`;
    const expected = await onNode(program);
    assert.deepEqual(expected.jobs[1], ["b", "b", "b"]);
    assert.deepEqual(await inChromium(program), expected);
  },
);

test("the polyfill's own entry defines no global", { skip }, async () => {
  const program = `import "keepctx/polyfill"; export default typeof AsyncLocalStorage`;
  assert.equal(await inChromium(program, { asyncFunctions: "all" }), "undefined");
});
