// Each build runs in a process of its own, so that only the cache on disk connects them.
import { expect, test } from "vitest";
import { createApp, KEPT, LOST, TASK } from "../../plugin/support/apps.js";
import { runNode } from "../../plugin/support/project.js";
import { installed } from "./webpack-like.js";

// Hashing webpack's own files, as it would, takes longer than the builds.
const FILESYSTEM =
  '{ type: "filesystem", cacheDirectory: directory, buildDependencies: { defaultWebpack: [] } }';
const PERSISTENT = '{ type: "persistent", storage: { type: "filesystem", directory } }';

const CACHES = [
  ["webpack", "webpack", `cache: ${FILESYSTEM}`],
  ["@rspack/core", "rspack", `cache: ${PERSISTENT}`],
  ["rspack1", "rspack", `cache: true, experiments: { cache: ${PERSISTENT} }`],
];

test.each(CACHES)(
  "the cache of %s follows the options and the version",
  async (name, kind, cache) => {
    const project = await createApp({ "task.js": TASK });
    project.link("node_modules/bundler", installed(name));

    async function build(options) {
      project.write({
        "build.cjs": `
        const bundler = require("bundler");
        const { keepctxPlugin } = require("keepctx/plugin");
        const directory = __dirname + "/cache";
        const compiler = (bundler.rspack ?? bundler)({
          mode: "none", entry: "./main.js", output: { filename: "main.cjs" }, ${cache},
          plugins: [keepctxPlugin.${kind}(${options})],
        });
        compiler.run((error, stats) => {
          if (error || stats.hasErrors()) throw error ?? stats.toString();
          const { modules } = stats.toJson({ all: false, modules: true, cachedModules: true });
          console.log(modules.find(({ name }) => name === "./task.js").built);
          compiler.close(() => {});
        });`,
      });
      const isRebuilt = JSON.parse(await runNode(["build.cjs"], project.root));
      return { isRebuilt, seen: await project.run("dist/main.cjs") };
    }

    const rebuilt = (seen) => ({ isRebuilt: true, seen });
    expect(await build("{ exclude: /task/ }")).toEqual(rebuilt(LOST));
    expect(await build("{ exclude: /other/ }")).toEqual(rebuilt(KEPT));
    expect(await build("{ transformInclude: () => false }")).toEqual(rebuilt(LOST));
    const last = "{ transformInclude: () => true }";
    expect(await build(last)).toEqual(rebuilt(KEPT));
    expect(await build(last)).toEqual({ isRebuilt: false, seen: KEPT });

    const manifest = "node_modules/keepctx/package.json";
    project.write({
      [manifest]: JSON.stringify({ ...JSON.parse(project.read(manifest)), version: "99.0.0" }),
    });
    expect(await build(last)).toEqual(rebuilt(KEPT));
  },
  240_000,
);
