// Rollup has no generator, so the project is written here.
import { pluginSource, testProject } from "./harness/index.js";

const config = ({ imports, plugin }) => `
  import commonjs from "@rollup/plugin-commonjs";
  import { nodeResolve } from "@rollup/plugin-node-resolve";
  ${imports}
  const text = {
    name: "text",
    transform: (code, id) => (id.endsWith(".example.js") ? "export default " + JSON.stringify(code) : null),
  };
  export default {
    input: "src/main.js",
    output: { dir: "dist" },
    plugins: [${plugin}, nodeResolve(), commonjs(), text],
  };`;

const show = async (app) => ({
  page: await app.visit(await app.serveFolder(".")),
  chunks: app.chunks("dist"),
});

testProject("Rollup", {
  files: (options) => ({
    "rollup.config.js": config(pluginSource("rollup", options)),
    "index.html": '<!doctype html><body><script type="module" src="/dist/main.js"></script>',
    "src/task.example.js": "ctx.callAsync(1, async () => { await 0; });",
    "src/old.cjs": "module.exports = async (value) => await value;",
    "src/lazy.js": 'export const word = "lazy";',
    "src/main.js": `
      import example from "./task.example.js";
      import settle from "./old.cjs";
      import { probe } from "./probe.js";
      async function start() {
        const { word } = await import("./lazy.js");
        document.body.append(["first edition", example, await settle(word), await probe()].join(" "));
      }
      start();`,
  }),
  stages: {
    async watched(app) {
      const watcher = app.start("rollup --config --watch");
      await watcher.prints(/created dist/);
      app.edit("src/main.js");
      await watcher.prints(/created dist[^]*created dist/);
      return show(app);
    },
    async built(app) {
      await app.run("rollup --config");
      return show(app);
    },
  },
});
