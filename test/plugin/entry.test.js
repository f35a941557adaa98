import { createRequire } from "node:module";
import { describe, expect, test } from "vitest";

const builds = {
  import: await import("keepctx/plugin"),
  require: createRequire(import.meta.url)("keepctx/plugin"),
};

describe.each(Object.entries(builds))("by %s", (_, entry) => {
  test("exports one plugin under two names", () => {
    expect(Object.keys(entry).sort()).toEqual(["keepctxPlugin", "unctxPlugin"]);
    expect(entry.unctxPlugin).toBe(entry.keepctxPlugin);
  });

  test("transforms a module", () => {
    const { transform } = entry.unctxPlugin.raw({}, { framework: "rollup" });
    const { code } = transform.handler("withAsyncContext(async () => { await 0 })", "/app/a.js");
    expect(code).toContain('from"keepctx"');
  });
});
