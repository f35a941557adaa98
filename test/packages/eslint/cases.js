import assert from "node:assert/strict";
import { test } from "node:test";
import { reported } from "./lint.js";

/** In each case, the calls with `Lost` in their text are the ones to report. */
export function check(title, cases, options) {
  test(title, () => {
    for (const code of cases) {
      const expected = code.match(/[\w.]*Lost\w*(?=\()/g) ?? [];
      for (const filename of ["file.js", "file.ts"]) {
        assert.deepEqual(reported(code, options, filename), expected, code);
      }
    }
  });
}

export const bodies = (...list) => list.map((body) => `async function f() { ${body} }`);
export const IMPORTS = `import { bind, executeAsync, useContext, withAsyncContext } from "keepctx";`;
export const withImports = (...list) => bodies(...list).map((code) => IMPORTS + code);
