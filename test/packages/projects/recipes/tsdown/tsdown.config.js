import { keepctxPlugin } from "keepctx/plugin";

export default {
  entry: ["src/index.ts"],
  format: ["esm", "cjs"],
  plugins: [keepctxPlugin.rolldown()],
};
