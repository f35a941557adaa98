import assert from "node:assert/strict";
import { test } from "node:test";
import { ALL, bundle, inEachEngine } from "./pages.js";

/** For each fixture, results of the page without keepctx. They show that it did what it is for. */
const LANDMARKS = {
  dexie: { abort: ["RangeError", 0], commit: ["committed", 2], live: [0, 1, 2] },
  idb: { abort: ["AbortError", 0], cursor: ["a", "b", "c"] },
  "core-js": { keepsPromise: true },
  "core-js-forced": { keepsPromise: false },
  zone: { zones: ["a", "a", "b", "b"] },
  bluebird: { cancel: ["onCancel", "finally"] },
  rxjs: { schedulers: ["queue", "asap", "async"] },
  "fake-timers": { restored: true },
  sentry: { iframes: 0 },
  vue: { batches: ["pre 2", "post 2", "2"] },
  react: { suspense: ["loading", "ready"] },
  lodash: { isNative: Array(7).fill(true) },
};

const imports = (...modules) => modules.map((name) => `import "${name}";`).join("");

/** Each gives the start of a program in which `fixture` sets up its library. */
const ORDERS = {
  "polyfill first": (fixture) => imports("keepctx/polyfill", fixture),
  "library first": (fixture) => imports(fixture, "keepctx/polyfill"),
};

const program = (fixture, withContext) => `
  import * as own from "${fixture}";
  import * as common from "./fixtures/common.js";
  import { report } from "./fixtures/support.js";
  const { inside, ...scenarios } = { ...own, ...common };
  ${withContext ? 'import { ctx, strays } from "./fixtures/context.js";' : ""}
  export default report(${withContext ? "{ ...scenarios, strays: () => strays(inside) }, ctx.run" : "scenarios"});`;

/** Each script is bundled once, for all of the engines. */
const scripts = new Map();
function script(entry, options) {
  if (!scripts.has(entry)) scripts.set(entry, bundle(entry, options));
  return scripts.get(entry);
}

/** Bluebird warns with a stack trace. */
const firstLine = (text) => text.split("\n")[0];

inEachEngine("libraries", (run, engine) => {
  for (const [name, landmarks] of Object.entries(LANDMARKS)) {
    test(name, async (t) => {
      const fixture = `./fixtures/${name}.js`;
      const plain = await run(script(program(fixture, false)));
      assert.ok(plain.result, plain.errors.join());
      assert.deepEqual(plain.result, { ...plain.result, ...landmarks });
      assert.doesNotMatch(JSON.stringify(plain), /scenario threw/);

      for (const [order, start] of Object.entries(ORDERS)) {
        const { result, errors } = await run(script(start(fixture) + program(fixture, true), ALL));
        const { strays, ...rest } = result ?? {};
        if (engine === "WebKit" && name === "zone" && order === "library first") {
          // The timer by which the polyfill forgets a thrown error's context is then one of zone's.
          assert.deepEqual(rest.tasks.splice(-2, 1), ["setTimeout"]);
        }
        await t.test(`${order}: the same results`, () => {
          assert.deepEqual(rest, plain.result);
          assert.deepEqual(errors.map(firstLine), plain.errors.map(firstLine));
        });
        await t.test(`${order}: each task keeps its context`, () => assert.deepEqual(strays, []));
      }
    });
  }
});
