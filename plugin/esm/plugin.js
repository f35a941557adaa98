import { createRequire } from "node:module";

export const { keepctxPlugin, unctxPlugin } = createRequire(import.meta.url)("./plugin.cjs");
