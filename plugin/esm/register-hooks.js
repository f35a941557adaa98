import { createRequire } from "node:module";

export const { initialize, load } = createRequire(import.meta.url)("./register-hooks.cjs");
