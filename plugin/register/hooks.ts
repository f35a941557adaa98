// The hooks for `module.register`, which runs them on a thread of their own.
import { writeSync } from "node:fs";
import { createRequire, type InitializeHook, type LoadHook } from "node:module";
import type { Config } from "./config.js";
import { startLoad } from "./load.js";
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

const rewrite: Rewrite = (code, file) => (rewriter ??= loadRewriter())(code, file);

export const load: LoadHook = async (url, context, next) => {
  const finish = startLoad(url, rewrite);
  return finish(await next(url, context));
};
