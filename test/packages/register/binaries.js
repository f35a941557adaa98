import { execFileSync } from "node:child_process";
import { join } from "node:path";

const NODE = join(import.meta.dirname, "../../support/node");
export const NODE_24 = String(execFileSync(NODE, ["24", "-p", "process.execPath"])).trim();
export const BUN = join(
  import.meta.dirname,
  "../runtimes/node_modules/@oven/bun-linux-x64/bin/bun",
);
