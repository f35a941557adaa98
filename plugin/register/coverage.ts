// V8 reports coverage by offsets in the code that ran, and counts its every function and block. No
// source map makes a rewritten file count as the original does. So nothing is rewritten while
// coverage is measured, and V8's promise hooks carry context instead.
import { createRequire } from "node:module";
import type { shared } from "../../src/core/slot.js";

/** The part of the helper protocol that an `await` uses. */
interface CallScope {
  suspend(): void;
  resume(): void;
}

const SLOT: unique symbol = Symbol.for("keepctx.v1");

declare const globalThis: { keepctx_v1(traits: number): CallScope; [SLOT]: typeof shared };

/** The trait of a generator, which gets a real scope even while there is nothing to keep. */
const NEVER_IDLE = 2;

const FLAG = "--experimental-test-coverage";

/** c8 and `node --test` give their processes the variable. A test file run alone has just the flag. */
export const measuresCoverage = ({ env, execArgv } = process): boolean =>
  Boolean(env.NODE_V8_COVERAGE || execArgv.includes(FLAG) || env.NODE_OPTIONS?.includes(FLAG));

/** Runs each promise's reaction in the context in which the promise was made. */
export function followPromises(): void {
  // It takes a while to load, and other runs have no use for it.
  const { promiseHooks }: typeof import("node:v8") = createRequire(import.meta.url)("node:v8");
  const { keepctx_v1: openScope } = globalThis;
  const scopes = new WeakMap<Promise<unknown>, CallScope>();
  promiseHooks.createHook({
    init(promise) {
      const scope = openScope(NEVER_IDLE);
      scope.suspend();
      scopes.set(promise, scope);
    },
    before: (promise) => scopes.get(promise)?.resume(),
    // Not `exit`: a promise that is resolved with a thenable gets a second job.
    after: (promise) => scopes.get(promise)?.suspend(),
  });
  globalThis[SLOT].followsPromises = true;
}
