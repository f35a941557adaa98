import { afterAll, beforeAll, describe, expect } from "vitest";
import { engines } from "../support/engines/index.js";

/**
 * Calls `define(run, engine)` in a suite for each engine. `run(script, options)` gives the script's
 * default export, and fails if the page had an error.
 */
export function inEachEngine(define) {
  for (const { name, skip, launch } of engines) {
    describe.skipIf(skip)(`in ${name}`, () => {
      let browser;
      beforeAll(async () => (browser = await launch()));
      afterAll(() => browser?.close());
      define(async (script, options) => {
        const { result, errors } = await browser.run(script, options);
        expect(errors).toEqual([]);
        return result;
      }, name);
    });
  }
}
