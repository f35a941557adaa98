import assert from "node:assert/strict";
import { test } from "node:test";
import { inEachBrowser, onNode, page } from "./hosts.js";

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

inEachBrowser(
  "so it does with the global class, and on the slot without it",
  { global: page(ours()), slot: page(ours("delete globalThis.AsyncLocalStorage")) },
  (_, seen) => assert.deepEqual(seen, { global: expected, slot: expected }),
);
