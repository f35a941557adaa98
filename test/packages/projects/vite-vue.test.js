// Beside the app: a classic worker, a classic script, a page with no script, and Node's shims.
import { pluginSource, replacing, testProject } from "./harness/index.js";

const config = ({ imports, plugin }) => `
  import vue from "@vitejs/plugin-vue";
  import { nodePolyfills } from "vite-plugin-node-polyfills";
  ${imports}
  export default {
    plugins: [${plugin}, vue(), nodePolyfills()],
    build: { rolldownOptions: { input: ["index.html", "about.html"] } },
  };`;

const APP = `
  <script setup>
  import { probe } from "./probe.js";
  const worker = new Worker(new URL("./worker.js", import.meta.url));
  const { data } = await new Promise((done) => (worker.onmessage = done));
  const shimmed = await new Promise((done) => process.nextTick(done, Buffer.from("hi").toString("hex")));
  const report = await probe();
  </script>
  <template><p>first edition {{ data }} {{ shimmed }} {{ report }}</p></template>`;

const scriptsIn = (html) => html.match(/<script[^>]*>/g) ?? [];

testProject("Vite with Vue", {
  create: "create-vite app --template vue --no-interactive",
  files: (options) => ({
    "vite.config.js": config(pluginSource("vite", options)),
    "about.html": '<!doctype html><link rel="stylesheet" href="/src/style.css"><h1>About</h1>',
    "src/Tasks.vue": APP,
    "src/App.vue": `
      <script setup>import Tasks from "./Tasks.vue";</script>
      <template><Suspense><Tasks /></Suspense></template>`,
    "src/worker.js": "(async () => postMessage(await typeof importScripts))();",
  }),
  stages: {
    async dev(app) {
      // Only the dev server sends a classic script through the plugins.
      app.write({
        "index.html": replacing("<body>", '<body><script src="/src/classic.js"></script>'),
        "src/classic.js": `
          async function greet() { with (await { word: "sloppy" }) document.body.append(word); }
          window.greet();`,
      });
      const url = await app.serve("vite --host 127.0.0.1 --port $PORT");
      const about = await (await fetch(`${url}about.html`)).text();
      return { ...(await app.visitAndEdit(url, "src/Tasks.vue")), about: scriptsIn(about) };
    },
    async built(app) {
      await app.run("vite build");
      return {
        page: await app.visit(await app.serveFolder("dist")),
        about: scriptsIn(app.read("dist/about.html")),
        chunks: app.chunks("dist"),
      };
    },
  },
});
