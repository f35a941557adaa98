// webpack has no generator that works offline, so the project is written here.
import { pluginSource, testProject } from "./harness/index.js";

const config = ({ imports, plugin }) => `
  import HtmlPlugin from "html-webpack-plugin";
  import CssPlugin from "mini-css-extract-plugin";
  ${imports}
  export default {
    entry: { main: "./src/main.js" },
    module: { rules: [{ test: /\\.css$/, use: [CssPlugin.loader, "css-loader"] }] },
    plugins: [new HtmlPlugin({ template: "src/page.html" }), new CssPlugin(), ${plugin}],
  };`;

testProject("webpack", {
  files: (options) => ({
    "webpack.config.js": config(pluginSource("webpack", options)),
    "src/page.html": "<!doctype html><h1>Sum: <%= 1 + 1 %></h1>",
    "src/style.css": "h1 { text-transform: uppercase }",
    "src/main.js": `
      import "./style.css";
      import { probe } from "./probe.js";
      document.body.append("first edition ", await probe());`,
  }),
  stages: {
    async dev(app) {
      const url = await app.serve("webpack serve --mode development --host 127.0.0.1 --port $PORT");
      return app.visitAndEdit(url, "src/main.js");
    },
    async built(app) {
      await app.run("webpack --mode production");
      return { page: await app.visit(await app.serveFolder("dist")), chunks: app.chunks("dist") };
    },
  },
});
