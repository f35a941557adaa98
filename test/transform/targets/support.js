import { createTransformer } from "keepctx/transform";
import { describe, expect, test } from "vitest";

export const options = {
  objectDefinitions: { definePage: ["setup"] },
  wrappers: ["defineJob", "Job"],
};
export const { transform, shouldTransform } = createTransformer(options);

/** The numbers that are awaited in rewritten functions. */
export const rewritten = (code, transformer = transform) =>
  [...(transformer(code)?.code ?? "").matchAll(/suspend\((\d+)\)/g)].map(([, n]) => Number(n));

export const f = (n) => `async () => { await ${n} }`;

/** Each case is also tried in a module that is large enough for the fast path. */
export function checkRewrites(cases) {
  const padding = `\nfunction padding() { ${"other();".repeat(300)} }`;
  describe("rewrites 1 and 2, and never 0, in", () => {
    test.for(Object.entries(cases))("%s", ([, code]) => {
      expect(rewritten(code)).toEqual([1, 2]);
      expect(rewritten(code + padding)).toEqual([1, 2]);
    });
  });
}

/** The names that warnings point at. */
export function warnedOf(code) {
  const names = [];
  transform(code, { onWarning: ({ loc }) => names.push(/[\w.]+/.exec(code.slice(loc.column))[0]) });
  return names;
}
