import assert from "node:assert/strict";
import { pluginSource, replacing, testProject } from "./harness/index.js";
import { counterSource } from "./harness/react.js";

testProject("Rsbuild with React Compiler", {
  create: "create-rsbuild --dir app --template react-js --no-git",
  files(options) {
    const { imports, plugin } = pluginSource("rsbuild", options);
    const plugins = `[pluginReact({ reactCompiler: true }), ${plugin}]`;
    return {
      "rsbuild.config.js": (text) => imports + replacing("[pluginReact()]", plugins)(text),
      "src/Counter.jsx": counterSource("./probe.js"),
      "src/snippet.js": "withAsyncContext(async () => { await 0; });",
      "src/App.jsx": (text) => `
        import { Counter } from "./Counter";
        import snippet from "./snippet.js" with { type: "text" };
        ${replacing("</div>", "<Counter /><pre>{snippet}</pre>first edition</div>")(text)}`,
    };
  },
  stages: {
    async dev(app) {
      const url = await app.serve("rsbuild dev --host 127.0.0.1 --port $PORT");
      return app.visitAndEdit(url, "src/App.jsx");
    },
    async built(app) {
      await app.run("rsbuild build");
      const page = await app.visit(await app.serveFolder("dist"));
      assert.doesNotMatch(page, /not compiled/);
      // With the polyfill, keepctx is large enough for a chunk of its own, named by an id.
      const chunks = app.chunks("dist").filter((name) => !/^static\/js\/\w{1,3}\.js$/.test(name));
      return { page, chunks };
    },
  },
});
