// The hooks for `module.register`, which runs them on a thread of their own.
import { writeSync } from "node:fs";
import type { InitializeHook, LoadHook } from "node:module";
import type { Config } from "./config.js";
import { rewriteLoaded } from "./load.js";
import { createRewriter, type Rewriter } from "./rewriter.js";

let rewriter: Rewriter;

export const initialize: InitializeHook<Config> = (config) => {
  // This thread's console prints through the main one, which may exit first.
  rewriter ??= createRewriter(config, (text) => writeSync(2, `${text}\n`));
};

/** The hook can stand in the chain more than once. The first to be given a source does the work. */
const done = new Set<string>();

export const load: LoadHook = async (url, context, next) => {
  done.delete(url);
  const loaded = await next(url, context);
  if (done.has(url) || loaded.source == null) return loaded;
  done.add(url);
  return rewriteLoaded(url, loaded, rewriter);
};
