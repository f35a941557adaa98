import assert from "node:assert/strict";
import { pluginSource, testProject } from "./harness/index.js";
import { counterSource } from "./harness/react.js";

const create =
  "create-next-app app --js --app --src-dir --empty --react-compiler --no-tailwind --no-eslint " +
  "--no-agents-md --no-agent-feedback --skip-install --disable-git --yes";

const APP = {
  "src/app/counter.js": `"use client";${counterSource("../probe.js")}`,
  "src/app/action.js": `"use client";
    import { useEffect, useState } from "react";
    export function Action({ action }) {
      const [report, setReport] = useState();
      useEffect(() => void action().then(setReport), [action]);
      return <p>{report}</p>;
    }`,
  "src/app/page.js": `
    import { probe } from "../probe.js";
    import { Action } from "./action.js";
    import { Counter } from "./counter.js";
    export default async function Page() {
      async function action() {
        "use server";
        return await probe();
      }
      return <main>first edition {await probe()}<Action action={action} /><Counter /></main>;
    }`,
};

const configSource = (members, imports = "") => `${imports}
  export default {
    reactCompiler: true,
    outputFileTracingRoot: ${JSON.stringify(import.meta.dirname)},
    ${members}
  };`;

const stagesOf = (bundler) => ({
  async dev(app) {
    const url = await app.serve(`next dev --${bundler} --hostname 127.0.0.1 --port $PORT`);
    return app.visitAndEdit(url, "src/app/page.js", 3);
  },
  async built(app) {
    await app.run(`next build --${bundler}`);
    const page = await app.visit(await app.serve("next start --hostname 127.0.0.1 -p $PORT"), 3);
    assert.doesNotMatch(page, /not compiled/);
    // Their names are hashes.
    return { page, chunks: app.chunks(".next/static/chunks").length };
  },
});

testProject("Next.js with React Compiler, in Turbopack", {
  create,
  files(options) {
    const { polyfill, ...loaderOptions } = options ?? {};
    const loaders = [{ loader: "keepctx/loader", options: loaderOptions }];
    const rules = options ? { "*.{js,jsx,mjs,cjs,ts,tsx}": { loaders } } : {};
    return {
      ...APP,
      "next.config.mjs": configSource(`turbopack: ${JSON.stringify({ rules })}`),
      "src/instrumentation-client.js": polyfill ? 'import "keepctx/polyfill";' : "export {};",
    };
  },
  // Turbopack frames the warning with lines of its own.
  warns: (options) =>
    options.asyncFunctions &&
    /KEEPCTX_REACT_COMPILER|running loader|encountered 0 warning|⚠.*counter\.js/,
  stages: stagesOf("turbopack"),
});

testProject("Next.js with React Compiler, in webpack", {
  create,
  files(options) {
    const { imports, plugin } = pluginSource("webpack", options);
    const webpack = `webpack: (config) => (config.plugins.push(${plugin}), config)`;
    return { ...APP, "next.config.mjs": configSource(webpack, imports) };
  },
  stages: stagesOf("webpack"),
});
