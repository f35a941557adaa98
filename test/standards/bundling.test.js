import { gzipSync } from "node:zlib";
import { build as esbuild } from "esbuild";
import { build as vite } from "vite";
import { expect, test } from "vitest";

// With no plugin, so that each bundler reads `sideEffects` in package.json by itself.
async function withEsbuild(contents) {
  const stdin = { contents, resolveDir: import.meta.dirname };
  const options = { bundle: true, minify: true, write: false, logLevel: "error" };
  const { outputFiles } = await esbuild({ stdin, format: "esm", ...options });
  return outputFiles[0].text;
}

test.for([`import "keepctx/polyfill"`, `require("keepctx/polyfill")`])(
  "esbuild keeps %s",
  async (code) => expect(await withEsbuild(code)).toContain("requestIdleCallback"),
);

test("Vite keeps a bare import of the polyfill", async () => {
  const input = `${import.meta.dirname}/fixtures/bare-import.js`;
  const build = { write: false, rollupOptions: { input } };
  const { output } = await vite({ configFile: false, logLevel: "silent", build });
  expect(output[0].code).toContain("requestIdleCallback");
});

test.for([
  // Like createContext, it brings the helper that rewritten functions find on globalThis.
  [`export * from "keepctx/async-context"`, 2400],
  [`export * from "keepctx/emitter"`, 1800],
])("%s fits in %i bytes", async ([imports, budget]) => {
  expect(gzipSync(await withEsbuild(imports)).length).toBeLessThanOrEqual(budget);
});
