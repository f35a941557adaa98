// The manual's table of web APIs.
import assert from "node:assert/strict";
import { test } from "node:test";
import { manual } from "../../support/docs.js";
import { ALL, bundle, inEachEngine } from "./pages.js";

/** Gives one column of the table, by row. */
function documented(column) {
  const [head, , ...rows] = manual
    .match(/^\| Callback .*zone\.js.*\n(\|.*\n)+/m)[0]
    .trim()
    .split("\n")
    .map((line) => line.split("|").map((cell) => cell.trim()));
  return Object.fromEntries(rows.map((cells) => [cells[1], cells[head.indexOf(column)]]));
}

/** WebKit lacks the first row's APIs, and waits for a person to allow those of the second. */
const UNTRIED = {
  WebKit: {
    "`requestIdleCallback`, `scheduler.postTask`": "",
    "`getCurrentPosition`, `watchPosition`": "",
  },
};

const withKeepctx = bundle(
  `import "keepctx/polyfill";
  import { createContext } from "keepctx";
  import { measure } from "./fixtures/web/table.js";
  const ctx = createContext();
  export default measure(ctx.run, ctx.tryUse);`,
  ALL,
);

const withZone = bundle(`
  import "zone.js";
  import "zone.js/plugins/zone-patch-canvas";
  import { measure } from "./fixtures/web/table.js";
  const run = (name, task) => Zone.root.fork({ name }).run(task);
  export default measure(run, () => Zone.current.parent && Zone.current.name);`);

inEachEngine("the table of web APIs", (run, engine) => {
  test("keepctx does as it says", async () => {
    const result = { ...documented("keepctx"), ...UNTRIED[engine] };
    assert.deepEqual(await run(withKeepctx), { result, errors: [] });
  });

  test("zone.js does as it says", async () => {
    const { result } = await run(withZone);
    assert.deepEqual(result, { ...documented("zone.js"), ...UNTRIED[engine] });
  });
});
