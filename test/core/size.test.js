import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { expect, test } from "vitest";

/** What a browser app that imports this much gains, minified and gzipped. */
async function gzippedSize(contents) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: import.meta.dirname },
    bundle: true,
    minify: true,
    format: "esm",
    platform: "browser",
    write: false,
    logLevel: "error",
  });
  return gzipSync(outputFiles[0].contents).length;
}

test.for([
  [`export { createContext } from "keepctx"`, 2400],
  [`export * from "keepctx"`, 3200],
  [`import "keepctx/polyfill"; export * from "keepctx/async-hooks"`, 6500],
])("%s fits in %i bytes", async ([imports, budget]) => {
  expect(await gzippedSize(imports)).toBeLessThanOrEqual(budget);
});
