// For `--import`: writes the process's processor time to file descriptor 3 as it ends.
import { writeSync } from "node:fs";
import { isMainThread } from "node:worker_threads";
import { now } from "./clock.js";

if (isMainThread) process.on("exit", () => writeSync(3, String(now())));
