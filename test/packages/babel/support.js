import { execFile } from "node:child_process";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { createProject, runNode } from "../../plugin/support/project.js";

export const exec = promisify(execFile);
const installed = (path) => join(import.meta.dirname, "node_modules", path);

/** A project below this folder, from which it finds the tools that are installed here. */
export function createApp(files, layout) {
  const parent = join(import.meta.dirname, ".projects");
  mkdirSync(parent, { recursive: true });
  return createProject({ "package.json": "{}", ...files }, layout, parent);
}

export const babelConfig = (config) => ({
  "babel.config.js": `module.exports = ${JSON.stringify(config)}`,
});

/** Gives Jest's report, whether or not its tests pass. */
export async function runJest(app, ...flags) {
  const args = ["--json", "--runInBand", "--no-watchman", "--cacheDirectory", app.path("../cache")];
  const output = await runNode([installed("jest/bin/jest.js"), ...args, ...flags], app.root, {
    NODE_ENV: "test",
  }).catch((error) => error.stdout || Promise.reject(error));
  const report = JSON.parse(output);
  return { ...report, failures: report.testResults.map(({ message }) => message).join("") };
}

const HERMES = installed(
  `hermes-engine-cli/${{ linux: "linux64", darwin: "osx", win32: "win64" }[process.platform]}-bin/hermes`,
);

/** Bundles `main.js` with React Native's Metro config, and runs it. It must print JSON. */
export async function runOnHermes(app) {
  app.write({
    "bundle.cjs": `
      const { getDefaultConfig, mergeConfig } = require("@react-native/metro-config");
      const config = mergeConfig(getDefaultConfig(__dirname), {
        watchFolders: ${JSON.stringify([app.base, installed(".")])},
        resolver: { useWatchman: false },
        cacheStores: [],
        fileMapCacheDirectory: ${JSON.stringify(app.base)},
        maxWorkers: 1,
        reporter: { update() {} },
      });
      require("metro").runBuild(config, { entry: "main.js", out: "out.js", platform: "android", minify: false });`,
  });
  await runNode(["bundle.cjs"], app.root, { NODE_ENV: "production" });
  const { stdout } = await exec(HERMES, ["-w", app.path("out.js")]);
  return { printed: JSON.parse(stdout), bundle: app.read("out.js") };
}
