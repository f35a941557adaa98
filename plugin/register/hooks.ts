// The hooks for `module.register`, which runs them on a thread of their own.
import { writeSync } from "node:fs";
import { createRequire, type InitializeHook, type LoadHook } from "node:module";
import type { Config } from "./config.js";
import { holdsScript, rewriteLoaded } from "./load.js";
import type { Rewrite } from "./rewriter.js";
import { createWarn } from "./warn.js";

let config: Config;
let rewriter: Rewrite | undefined;

export const initialize: InitializeHook<Config> = (data) => {
  config = data;
};

// This thread's console prints through the main one, which may exit first.
const warn = createWarn((text) => writeSync(2, `${text}\n`));

/** A program made of CommonJS never needs it here. An `import()` would wait for this very hook. */
function loadRewriter(): Rewrite {
  const require = createRequire(import.meta.url);
  const { createRewriter }: typeof import("./rewriter.js") = require("./register-rewriter.cjs");
  return createRewriter(config, warn);
}

/** The hook can stand in the chain more than once. The first to be given a source does the work. */
const done = new Set<string>();

export const load: LoadHook = async (url, context, next) => {
  done.delete(url);
  const loaded = await next(url, context);
  if (done.has(url) || !holdsScript(url, loaded)) return loaded;
  done.add(url);
  return rewriteLoaded(url, loaded, (rewriter ??= loadRewriter()));
};
