// `npm start`: builds playground/app without the plugin and with it, and runs both builds.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { keepctxPlugin } from "keepctx/plugin";
import { build } from "vite";

const root = join(import.meta.dirname, "app");

async function buildAndRun(title, plugins) {
  const lib = { entry: "main.js", formats: ["es"], fileName: "main" };
  await build({ root, plugins, configFile: false, logLevel: "warn", build: { lib } });
  console.log(`\n${title}\n`);
  execFileSync(process.execPath, [join(root, "dist/main.js")], { stdio: "inherit" });
}

console.log("Three interleaved tasks, with no AsyncLocalStorage (playground/app/main.js).");
await buildAndRun("Without the plugin, context ends at the first await:", []);
await buildAndRun("With the plugin, each task keeps its own:", [keepctxPlugin.vite()]);
