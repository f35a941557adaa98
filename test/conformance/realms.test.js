// Code in a fresh realm, as in an iframe or a test runner's sandbox, held to the engine's own
// behaviour down to each read that a getter or a proxy can see.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { createContext, runInContext } from "node:vm";
import * as keepctx from "keepctx";
import { describe, expect, test } from "vitest";
import { cases, usingCases } from "./cases.js";
import { compile, hasUsing, sourceOf } from "./oracle.js";

const runtimeSource = readFileSync(createRequire(import.meta.url).resolve("keepctx"), "utf8");
const traceSource = readFileSync(new URL("trace.js", import.meta.url), "utf8");

/** Counts what `Await` and `PromiseResolve` read from every promise. */
const WATCH_PROMISES = `
  Object.defineProperty(Promise.prototype, "constructor", { get: () => (reads++, Promise) });`;

async function traceInRealm(code, { ownRuntime, prelude = "" }) {
  const realm = createContext({ setTimeout, module: { exports: {} }, reads: 0 });
  const run = (source) => runInContext(source, realm);
  const runtime = ownRuntime
    ? run(`(() => { ${runtimeSource}; return module.exports })()`)
    : keepctx;
  Object.assign(realm, { require: () => runtime, withAsyncContext: (task) => task });
  run(traceSource.replace("export ", "") + prelude);
  run(code);
  const carrier = { run: runtime.createContext().run, read: () => `${realm.reads} reads` };
  return [...(await realm.trace(realm.module.exports, carrier))];
}

const runnable = Object.entries({ ...cases, ...(hasUsing && usingCases) });

describe.for([
  ["the runtime loaded there", { ownRuntime: true }],
  ["promise reads counted", { ownRuntime: true, prelude: WATCH_PROMISES }],
  ["the runtime of another realm", { ownRuntime: false }],
])("with %s", ([, options]) => {
  test.for(runnable)("%s", async ([, body]) => {
    const source = sourceOf(body);
    const actual = await traceInRealm(compile(source, "all"), options);
    expect(actual).toEqual(await traceInRealm(source, options));
  });
});
