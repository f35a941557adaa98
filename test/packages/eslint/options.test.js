import assert from "node:assert/strict";
import { test } from "node:test";
import { lint } from "./lint.js";

test("refuses options that cannot work", () => {
  for (const [options, message] of [
    [{ wrapper: ["a"] }, /Unknown option "wrapper"/],
    [{ wrappers: "a" }, /wrappers must be an array/],
    [{ composables: "useA" }, /composables must be an array/],
    [{ composables: ["^use"] }, /composables must be .* not \["\^use"\]/],
    [{ allow: ["/(/"] }, /allow must be/],
  ]) {
    assert.throws(() => lint("", options), message);
  }
});
