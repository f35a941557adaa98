// The members of keepctxPlugin that no other project uses.
import { pluginSource, testProject } from "./harness/index.js";

const SNIPPET = "withAsyncContext(async () => { await 0; });";

/** Without keepctx, the second plugin is left out too. */
function twoPlugins(bundler, options) {
  const { imports, plugin } = pluginSource(bundler, options);
  const first = pluginSource(bundler, options && { wrappers: ["later"] }).plugin;
  return { imports, plugins: `[${[first, plugin].filter(Boolean)}]` };
}

const common = { needsBrowser: false, polyfill: false };

const mainSource = (textImport) => `
  import { probe } from "./probe.js";
  ${textImport}
  probe().then((report: string) => console.log(report, snippet));`;

testProject("Bun.build", {
  ...common,
  files(options) {
    const { imports, plugins } = twoPlugins("bun", options);
    return {
      "src/snippet.js": SNIPPET,
      "src/main.ts": mainSource('import snippet from "./snippet.js" with { type: "text" };'),
      "build.js": `${imports}
        const config = { entrypoints: ["src/main.ts"], outdir: "dist", sourcemap: "linked", plugins: ${plugins} };
        await Bun.build(config);
        await Bun.build(config);`,
    };
  },
  stages: {
    async built(app) {
      await app.run("bun --no-install build.js");
      return { output: await app.run("node dist/main.js"), chunks: app.chunks("dist") };
    },
  },
});

testProject("Farm", {
  ...common,
  files(options) {
    const { imports, plugins } = twoPlugins("farm", options);
    return {
      "src/snippet.js": SNIPPET,
      "src/main.ts": mainSource('import snippet from "./snippet.js?raw";'),
      "build.js": `${imports}
        import { build } from "@farmfe/core";
        await build({
          compilation: {
            input: { main: "./src/main.ts" },
            output: { targetEnv: "node-next" },
            persistentCache: false,
            progress: false,
          },
          plugins: ${plugins},
        });`,
    };
  },
  stages: {
    async built(app) {
      await app.run("node build.js");
      return app.run("node dist/main.js");
    },
  },
});

testProject("unloader", {
  ...common,
  files(options) {
    const { imports, plugins } = twoPlugins("unloader", options);
    return {
      "src/main.ts": mainSource('const snippet = "";'),
      "unloader.config.js": `${imports} export default { plugins: ${plugins} };`,
    };
  },
  stages: { run: (app) => app.run("node --import unloader/register src/main.ts") },
});
