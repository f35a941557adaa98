// React Native's Metro config and Babel preset, with React Compiler. Node runs the bundle.
import { testProject } from "./harness/index.js";

const BUNDLE = `
  const { getDefaultConfig, mergeConfig } = require("@react-native/metro-config");
  const config = mergeConfig(getDefaultConfig(__dirname), {
    watchFolders: [__dirname, ${JSON.stringify(`${import.meta.dirname}/node_modules`)}],
    resolver: { useWatchman: false, blockList: /node_modules.(next|nuxt|@angular|@oven)./ },
    serializer: { getPolyfills: () => [], getModulesRunBeforeMainModule: () => [] },
    cacheStores: [],
    maxWorkers: 1,
    reporter: { update() {} },
  });
  const metro = require("metro");
  const options = { platform: "android", dev: process.argv[2] === "dev", minify: false };
  (async () => {
    await metro.runBuild(config, { ...options, entry: "src/main.js", out: "out.js" });
    const failed = await metro.runBuild(config, { ...options, entry: "src/typo.js" }).catch((error) => error);
    console.log(failed.message?.match(/Unable to resolve module \\S+/)[0]);
    process.exit();
  })();`;

const bundle = (mode) => async (app) => {
  const typo = await app.run(`node bundle.cjs ${mode}`);
  const code = app.read("out.js");
  return {
    typo,
    printed: await app.run("node out.js"),
    memoSlots: code.match(/(?<=\.c\)\()\d+/g),
  };
};

testProject("Metro", {
  needsBrowser: false,
  polyfill: false,
  files: (options) => ({
    "package.json": '{ "name": "app" }',
    "bundle.cjs": BUNDLE,
    "babel.config.js": `module.exports = ${JSON.stringify({
      presets: ["module:@react-native/babel-preset"],
      plugins: [...(options ? [["keepctx/babel", options]] : []), "babel-plugin-react-compiler"],
    })}`,
    "src/profile.tsx": `
      import { useEffect } from "react";
      export function Profile({ id, show }: { id: string; show(user: unknown): void }) {
        const load = async () => { show(await fetch(id)) };
        useEffect(() => { load() }, [load]);
        return <p>{id}</p>;
      }`,
    "src/main.js": `// @flow
      import { probe } from "./probe.js";
      import { Profile } from "./profile";
      async function* steps(): AsyncGenerator<string, void, void> {
        yield await probe();
        try { require("./optional") } catch { yield "no optional module" }
      }
      (async () => { for await (const step of steps()) console.log(step, typeof Profile) })();`,
    "src/typo.js": 'export async function open() { await 0; return require("./mistyped") }',
  }),
  stages: { dev: bundle("dev"), built: bundle("built") },
});
