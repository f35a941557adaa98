import { join } from "node:path";

export const NODE_24 = join(import.meta.dirname, "../node24/node");
export const BUN = join(
  import.meta.dirname,
  "../runtimes/node_modules/@oven/bun-linux-x64/bin/bun",
);
