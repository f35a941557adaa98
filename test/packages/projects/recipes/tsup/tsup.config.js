import { keepctxPlugin } from "keepctx/plugin";

export default {
  entry: ["src/index.ts"],
  format: ["esm", "cjs"],
  target: "es2022",
  esbuildPlugins: [keepctxPlugin.esbuild()],
};
