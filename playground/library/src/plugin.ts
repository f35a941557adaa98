import { createPlugins } from "keepctx/plugin";

export const { vite, rollup, webpack, babel, eslint } = createPlugins("example-jobs");
