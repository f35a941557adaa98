import assert from "node:assert/strict";
import { test } from "node:test";
import { noBrowser as skip } from "../../support/browser.js";
import { inChromium, onNode } from "./hosts.js";

const program = (name, from, first = "") => `
  import { ${name} } from "${from}";
  import { attachAll } from "./fixtures/attach.js";
  ${first};
  export default await attachAll(new ${name}())`;

const ours = (first) => program("KeepctxContextManager", "keepctx/opentelemetry", first);
const expected = await onNode(
  program("AsyncLocalStorageContextManager", "@opentelemetry/context-async-hooks"),
);

test("attach on Node does what OpenTelemetry's own manager does", async () => {
  assert.deepEqual(expected.nested, ["inner", "outer", "root", "root"]);
  assert.deepEqual(await onNode(ours()), expected);
});

test("so it does in Chromium", { skip }, async () => {
  assert.deepEqual(await inChromium(ours()), expected);
});

test("so it does there with no global class, on the slot", { skip }, async () => {
  assert.deepEqual(await inChromium(ours("delete globalThis.AsyncLocalStorage")), expected);
});
