// unctx loads first in each of these, and so owns the default namespace.
import { expect, test } from "vitest";
import { runUntransformed } from "../support/programs.js";

const afterUnctx = (first, then) =>
  runUntransformed(`
    import { AsyncLocalStorage } from "node:async_hooks";
    import * as unctx from "unctx2";
    globalThis.AsyncLocalStorage = AsyncLocalStorage;
    ${first};
    const { getContext } = await import("keepctx");
    ${then}`);

test.for([
  ["undefined", /^\[keepctx\] Context "shop" was made without asyncContext.*$/],
  ["{ asyncContext: true }", /^$/],
])(
  "asking for asyncContext warns once if unctx made the key without it: %s",
  ([options, warning]) => {
    const { stderr } = afterUnctx(
      `unctx.getContext("shop", ${options})`,
      `for (const key of ["shop", "shop", "bank"]) getContext(key, { asyncContext: true })`,
    );
    expect(stderr).toMatch(warning);
  },
);

test.for(["null", "0"])("a singleton of %s is left as it is", (value) => {
  const { stdout } = afterUnctx(
    `unctx.getContext("user").set(${value})`,
    `console.log(getContext("user", { asyncContext: true }).use())`,
  );
  expect(stdout).toBe(value);
});

test("a key takes a default value and an error's text", () => {
  const { stdout } = afterUnctx(
    "",
    `const theme = getContext("theme", { defaultValue: "light" });
    getContext("theme", { defaultValue: "dark" });
    console.log(theme.use(), theme.tryUse(), theme.call("blue", theme.use), theme.call(null, theme.use));
    try { getContext("job", { errorMessage: "No job." }).use() } catch (e) { console.log(e.code, e.message) }`,
  );
  expect(stdout).toBe("light light blue null\nKEEPCTX_UNAVAILABLE No job.");
});
