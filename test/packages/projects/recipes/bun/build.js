import { keepctxPlugin } from "keepctx/plugin";

await Bun.build({
  entrypoints: ["src/index.ts"],
  outdir: "dist",
  plugins: [keepctxPlugin.bun()],
});
