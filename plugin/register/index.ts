// The transform with no build step: `node --import keepctx/register`, or a preload in Bun.
import { createRequire } from "node:module";
import { hookBun } from "./bun.js";
import { findConfig } from "./config.js";
import { followPromises, measuresCoverage } from "./coverage.js";
import { hookNode, isHooksThread } from "./node.js";
import { createRewriter } from "./rewriter.js";
import { createWarn } from "./warn.js";

function start(): void {
  const warn = createWarn((text) => console.warn(text));
  const config = findConfig(warn);
  // Rewritten functions find the runtime on `globalThis`, also before the program imports it.
  createRequire(import.meta.url)("./index.cjs");

  if (process.versions.bun) hookBun(createRewriter(config, warn));
  else if (measuresCoverage()) followPromises();
  else hookNode(config, createRewriter(config, warn), warn);
}

// `--require` also runs there, where none of the program does.
if (!isHooksThread()) start();
