// React Compiler passes over a component that holds a `finally`, so it must come before keepctx.
import assert from "node:assert/strict";
import { pluginSource, replacing, testProject } from "./harness/index.js";

const component = (name, comment = "") => `
  import { useEffect, useState } from "react";
  import { probe } from "./probe.js";

  ${comment}
  const idle = async (value) => await value;

  export default function ${name}() {
    const [report, setReport] = useState("");
    // Unless the compiler keeps it, this is new in each render, and the effect runs again.
    const query = { by: "${name}" };
    useEffect(() => {
      const load = async () => setReport(await idle(query).then(probe));
      load();
    }, [query]);
    const isCompiled = /memo[_]cache/.test(${name});
    return <p>first edition, {isCompiled ? "compiled" : "as written"} {report}</p>;
  }`;

testProject("Vite with React Compiler", {
  create: "create-vite app --template react-compiler --no-interactive",
  files(options) {
    const { imports, plugin } = pluginSource("vite", options);
    return {
      "vite.config.js": (text) => imports + replacing("plugins: [", `plugins: [${plugin},`)(text),
      "src/Plain.jsx": component("Plain"),
      "src/Marked.jsx": component("Marked", "// keepctx-ignore"),
      "src/App.jsx": `
        import Marked from "./Marked.jsx";
        import Plain from "./Plain.jsx";
        export default function App() {
          return <><Plain /><Marked /></>;
        }`,
    };
  },
  stages: {
    async dev(app) {
      const url = await app.serve("vite --host 127.0.0.1 --port $PORT");
      return app.visitAndEdit(url, "src/Plain.jsx", 2);
    },
    async built(app) {
      await app.run("vite build");
      const page = await app.visit(await app.serveFolder("dist"), 2);
      assert.doesNotMatch(page, /as written/);
      return { page, chunks: app.chunks("dist") };
    },
  },
});
