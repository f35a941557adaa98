import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import babel from "@babel/core";
import { expect, test } from "vitest";
import keepctx from "../../../dist/babel.js";
import { babelConfig, createApp, runOnHermes } from "./support.js";

const PRESET = "module:@react-native/babel-preset";

const files = {
  "context.js": `
    import { createContext } from "keepctx";
    export const ctx = createContext();
    export const sleep = (ms) => new Promise((done) => setTimeout(done, ms));`,
  "typed.ts": `
    import { ctx, sleep } from "./context";
    export async function typed<T>(): Promise<T> {
      try { await Promise.reject(await sleep(1)) } catch { return ctx.tryUse() as T }
    }`,
  "flow.js": `// @flow
    import { ctx, sleep } from "./context";
    export hook useTask(): () => Promise<?string> {
      return async function () { await sleep(2); return ctx.tryUse() as ?string };
    }`,
  "main.js": `
    import EventEmitter from "react-native/Libraries/vendor/emitter/EventEmitter";
    import { ctx, sleep } from "./context";
    import { useTask } from "./flow";
    import { typed } from "./typed";
    async function task() {
      const seen = [await typed(), await useTask()()];
      const emitter = new EventEmitter();
      emitter.addListener("read", () => seen.push(ctx.tryUse()));
      emitter.emit("read");
      return seen;
    }
    const tasks = ["a", "b"].map((name) => ctx.callAsync(name, task));
    Promise.all([...tasks, sleep(1).then(ctx.tryUse)]).then((all) => print(JSON.stringify(all)));`,
};

test.for([
  ["lowered", PRESET],
  ["kept", [PRESET, { customTransformOptions: { unstable_preserveAsync: true } }]],
])("a Metro bundle keeps context on Hermes, with async %s", async ([mode, preset]) => {
  const plugins = [["keepctx/babel", { asyncFunctions: "all" }]];
  // This Hermes has async functions, but no async arrows.
  if (mode === "kept") plugins.push("@babel/plugin-transform-arrow-functions");
  const app = await createApp({ ...files, ...babelConfig({ presets: [preset], plugins }) });
  const { printed, bundle } = await runOnHermes(app);
  expect(printed).toEqual([["a", "a", "a"], ["b", "b", "b"], null]);
  expect(bundle.includes("async function task")).toBe(mode === "kept");
  expect(bundle.match(/(function|var|const) createNamespace\b/g)).toHaveLength(1);
});

test("React Native's own sources that await are rewritten", () => {
  const root = join(import.meta.dirname, "node_modules/react-native");
  const rewritten = ["Libraries", "src"]
    .flatMap((dir) =>
      readdirSync(join(root, dir), { recursive: true }).map((file) => join(root, dir, file)),
    )
    .filter((file) => file.endsWith(".js") && /^[^*/\n]*\bawait /m.test(readFileSync(file, "utf8")))
    .map((file) => {
      const plugins = [[keepctx, { asyncFunctions: "all" }]];
      const config = { cwd: import.meta.dirname, configFile: false, presets: [PRESET], plugins };
      return [file, babel.transformFileSync(file, config).code.includes(".suspend(")];
    });
  expect(rewritten).not.toEqual([]);
  expect(rewritten.filter(([, isRewritten]) => !isRewritten)).toEqual([]);
});
