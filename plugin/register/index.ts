// The transform with no build step: `node --import keepctx/register`, or a preload in Bun.
import { getEnvironmentData, setEnvironmentData } from "node:worker_threads";
import { hookBun } from "./bun.js";
import { findConfig, type Config } from "./config.js";
import { hookNode } from "./node.js";
import { createRewriter } from "./rewriter.js";

const KEY = "keepctx.register";

// A worker takes its parent's options, wherever the process has moved to since.
const config = (getEnvironmentData(KEY) as Config | undefined) ?? findConfig(process.cwd());
setEnvironmentData(KEY, config);

const rewriter = createRewriter(config, (text) => console.warn(text));
if (process.versions.bun) hookBun(rewriter);
else hookNode(config, rewriter);
