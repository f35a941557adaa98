// Coverage under `node --test`: the same table, with the same hints honoured.
import assert from "node:assert/strict";
import { testProject } from "./harness/index.js";

const ORDERS = `export async function total(order) {
  const lines = await order.lines;
  /* node:coverage ignore next */
  if (!lines) throw new Error("No lines");
  for await (const line of lines) {
    if (line < 0) return 0;
  }
  return lines.reduce((sum, line) => sum + line);
}

/* node:coverage disable */
export async function refund(order) {
  return -(await total(order));
}
/* node:coverage enable */

export async function cancel(order) {
  await order.cancel();
}`;

const TEST = `import { test } from "node:test";
  import { total } from "./src/orders.js";
  import { probe } from "./src/probe.js";
  test("total", async (t) => t.assert.equal(await total({ lines: [1, 2] }), 3));
  test("context", async (t) => t.diagnostic(await probe()));`;

const covering = (flags) => async (app, options) => {
  const command = `node ${flags}${options ? " --import keepctx/register" : ""}`;
  const run = (more) =>
    app.run(`${command} --test-reporter=tap${more}`, { NODE_TEST_CONTEXT: undefined });
  const output = await run(" --experimental-test-coverage --test-coverage-include=src/orders.js");
  // Every promise is followed then, so even a function that no option selects keeps context.
  if (options) assert.match(output, /\[tasks in program: aa bb]/);
  return {
    table: /start of coverage report([^]*)end of coverage report/.exec(output)[1],
    withoutCoverage: /\[tasks.*]/.exec(await run(""))[0],
  };
};

testProject("node --test", {
  needsBrowser: false,
  polyfill: false,
  files: (keepctx) => ({
    "package.json": JSON.stringify({ type: "module", keepctx }),
    "src/orders.js": ORDERS,
    "orders.test.js": TEST,
  }),
  stages: {
    covered: covering("--test"),
    "covered, with source maps": covering("--test --enable-source-maps"),
  },
});
