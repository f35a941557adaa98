import { createRequire } from "node:module";

export const { createPlugins, keepctxPlugin, unctxPlugin } = createRequire(import.meta.url)(
  "./plugin.cjs",
);
