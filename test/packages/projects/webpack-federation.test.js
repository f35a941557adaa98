// A host, and a remote that has no entry of its own.
import assert from "node:assert/strict";
import { test } from "node:test";
import { emptyProject, pluginSource, testProject } from "./harness/index.js";

const config = ({ imports, plugin }) => `
  import HtmlPlugin from "html-webpack-plugin";
  import CssPlugin from "mini-css-extract-plugin";
  import webpack from "webpack";
  ${imports}
  const { ModuleFederationPlugin } = webpack.container;
  const shared = { react: { singleton: true, requiredVersion: false } };
  const common = (name) => ({
    name,
    output: { uniqueName: name, chunkFilename: name + "-[id].js" },
    // A numeric id is a hash of the module's loaders.
    optimization: { chunkIds: "named" },
    module: {
      rules: [
        { test: /\\.css$/, use: [CssPlugin.loader, "css-loader"] },
        { test: /snippet\\.js$/, type: "asset/source" },
      ],
    },
  });
  export default [
    {
      ...common("host"),
      entry: { main: "./src/main.js", theme: "./src/theme.css" },
      plugins: [
        new HtmlPlugin({ template: "src/page.ejs", chunks: ["main"] }),
        new HtmlPlugin({ template: "src/about.tpl", filename: "about.html", chunks: ["theme"] }),
        new HtmlPlugin({ filename: "default.html" }),
        new CssPlugin(),
        new ModuleFederationPlugin({ remotes: { shop: "shop@/remote.js" }, shared }),
        ${plugin}
      ],
    },
    {
      ...common("shop"),
      entry: {},
      plugins: [
        new ModuleFederationPlugin({
          name: "shop", filename: "remote.js", exposes: { "./cart": "./src/cart.js" }, shared,
        }),
        ${plugin}
      ],
    },
  ];`;

testProject("webpack with templates, CSS and Module Federation", {
  files: (options) => ({
    "webpack.config.js": config(pluginSource("webpack", options)),
    "src/page.ejs":
      "<!doctype html><h1>Sum: <%= 1 + 1 %></h1><p>async function f() { await 0 }</p>",
    "src/about.tpl": "<!doctype html><h1>About <%= 2 + 2 %></h1>",
    "src/theme.css": "h1 { text-transform: uppercase }",
    "src/style.css": "p { text-transform: capitalize }",
    "src/snippet.js": "withAsyncContext(async () => { await 0; });",
    "src/cart.js": `
      import { version } from "react";
      import { probe } from "./probe.js";
      export const cart = async () => \`React \${version} \${await probe()}\`;`,
    "src/main.js": `
      import "./style.css";
      import { probe } from "./probe.js";
      import snippet from "./snippet.js";
      const { cart } = await import("shop/cart");
      document.body.append("first edition ", snippet, await probe(), await cart());
      import.meta.webpackHot?.accept();`,
  }),
  stages: {
    async dev(app) {
      // The list of assets would name keepctx's own chunk.
      await app.run(
        "webpack --config-name shop --mode development --output-path public --stats errors-warnings",
      );
      const url = await app.serve(
        "webpack serve --config-name host --mode development --host 127.0.0.1 --port $PORT",
      );
      return app.visitAndEdit(url, "src/main.js", 2);
    },
    async built(app) {
      await app.run("webpack --mode production");
      const url = await app.serveFolder("dist");
      assert.doesNotMatch(app.read("dist/theme.js"), /keepctx/);
      return {
        page: await app.visit(url, 2),
        about: app.read("dist/about.html"),
        chunks: app.chunks("dist").filter((name) => !/keepctx|no-context/.test(name)),
      };
    },
  },
});

test("a remote has the polyfill, whatever the config's own entries are", async (t) => {
  const app = await emptyProject(t);
  const { imports, plugin } = pluginSource("webpack", { polyfill: true });
  app.write({
    "src/cart.js": "export const cart = 1;",
    "src/theme.css": "",
    "webpack.config.js": `
      import webpack from "webpack";
      ${imports}
      export default [async () => ({}), { theme: "./src/theme.css" }].map((entry, index) => ({
        entry,
        output: { publicPath: "/", path: import.meta.dirname + "/dist" + index },
        module: { rules: [{ test: /css$/, type: "asset/source" }] },
        plugins: [
          new webpack.container.ModuleFederationPlugin({
            name: "shop", filename: "remote.cjs", library: { type: "commonjs2" }, exposes: ["./src/cart.js"],
          }),
          ${plugin}
        ],
      }));`,
    "load.cjs": `
      globalThis.self = globalThis;
      console.log(typeof require(process.argv[2]).get, typeof globalThis.AsyncLocalStorage);`,
  });
  await app.run("webpack --mode production");
  for (const folder of ["dist0", "dist1"]) {
    assert.equal(
      (await app.run(`node load.cjs ./${folder}/remote.cjs`)).trim(),
      "function function",
    );
  }
});
