// webpack and Rspack have a file of this name in test/packages/bundlers.
import { build as esbuild } from "esbuild";
import { keepctxPlugin } from "keepctx/plugin";
import { rolldown } from "rolldown";
import { rollup } from "rollup";
import { build as vite, createLogger, createServer } from "vite";
import { describe, expect, test } from "vitest";
import { createProject } from "../support/project.js";

const createApp = () => createProject({ "main.js": "console.log(1);" });

const withRollupApi = (bundler) => async (plugin) => {
  const said = [];
  const input = (await createApp()).path("main.js");
  const onwarn = ({ message }) => said.push(message);
  await (await bundler({ input, plugins: [plugin], onwarn })).generate({});
  return said;
};

const withVite = (start) => async (plugin) => {
  const said = [];
  const { root } = await createApp();
  const warn = (message) => said.push(message);
  await start({
    root,
    configFile: false,
    logLevel: "warn",
    customLogger: { ...createLogger("silent"), warn, warnOnce: warn },
    plugins: [plugin],
    server: { host: "127.0.0.1", port: 0, ws: false },
    build: { write: false, rollupOptions: { input: "main.js" } },
  });
  return said;
};

const serve = async (config) => (await (await createServer(config)).listen()).close();

describe.each([
  ["Rollup", "rollup", withRollupApi(rollup)],
  ["Rolldown", "rolldown", withRollupApi(rolldown)],
  ["Vite's build", "vite", withVite(vite)],
  ["Vite's dev server", "vite", withVite(serve)],
])("%s", (_, member, build) => {
  const remedy = `List keepctxPlugin.${member}()`;

  test("says nothing of its own plugin", async () => {
    expect(await build(keepctxPlugin[member]())).toEqual([]);
  });

  test("warns of a plugin that is not called", async () => {
    expect(await build(keepctxPlugin[member])).toEqual([
      expect.stringContaining(`without being called, so it does nothing. ${remedy}`),
    ]);
  });

  const others = ["webpack", "rspack", "rsbuild", "esbuild", "bun"];
  test.each(member === "vite" ? [...others, "rollup"] : others)("warns of %s()", async (other) => {
    expect(await build(keepctxPlugin[other]())).toEqual([
      expect.stringContaining(`keepctxPlugin.${other}() is for another bundler. ${remedy}`),
    ]);
  });

  test("refuses the object that holds the plugins", async () => {
    await expect(build(keepctxPlugin)).rejects.toThrow(`is not itself a plugin. ${remedy}`);
  });
});

test.each(["bun", "rsbuild"])("esbuild refuses %s()", async (other) => {
  const plugins = [keepctxPlugin[other]()];
  const building = esbuild({ stdin: { contents: "" }, write: false, logLevel: "silent", plugins });
  await expect(building).rejects.toThrow("List keepctxPlugin.esbuild()");
});
