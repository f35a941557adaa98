import { readFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { runInNewContext } from "node:vm";
import { build } from "esbuild";
import { createTransformer } from "keepctx/transform";

const { transform } = createTransformer({ asyncFunctions: "all" });
const resolve = (specifier) => fileURLToPath(import.meta.resolve(specifier));

/** Transforms fixtures and their dependencies, and finds keepctx from any package. */
const wholeProgram = {
  name: "whole-program",
  setup(bundler) {
    bundler.onResolve({ filter: /^keepctx($|\/)/ }, ({ path }) => ({ path: resolve(path) }));
    bundler.onLoad({ filter: /[\\/](fixtures|node_modules)[\\/].*\.js$/ }, async ({ path }) => {
      const code = await readFile(path, "utf8");
      return { contents: transform(code, { filename: path })?.code ?? code };
    });
  },
};

/** Bundles `contents` for a browser. Its imports are relative to `resolveDir`. */
export async function bundle(contents, { resolveDir = import.meta.dirname, ...options } = {}) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir },
    bundle: true,
    format: "esm",
    write: false,
    logLevel: "error",
    plugins: [wholeProgram],
    ...options,
  });
  return outputFiles[0].text;
}

/**
 * Gives the exports of `contents`, run in a new realm that has timers and no native carrier. What
 * it patches there does not reach the test runner.
 */
export async function inNewRealm(contents, globals) {
  const code = await bundle(contents, { format: "iife", globalName: "exported" });
  const timers = { setTimeout, setInterval, setImmediate, clearTimeout, clearInterval };
  const host = {
    ...timers,
    MessageChannel,
    queueMicrotask,
    process: { nextTick: process.nextTick },
    console,
  };
  return runInNewContext(`"use strict"; ${code}; exported`, { ...host, ...globals });
}
