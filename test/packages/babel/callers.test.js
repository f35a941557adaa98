import { expect, test } from "vitest";
import { babelConfig, createApp, runJest } from "./support.js";

const presets = [["@babel/preset-env", { targets: { node: "current" } }], "@babel/preset-react"];
const config = (...plugins) =>
  babelConfig({
    plugins,
    presets,
    overrides: [
      { test: "**/*.tsx", presets: ["@babel/preset-typescript"] },
      { test: "**/*.js", presets: ["@babel/preset-flow"] },
    ],
  });
const ALL = ["keepctx/babel", { asyncFunctions: "all" }];

const CONTEXT = `import { createContext } from "keepctx"; export const ctx = createContext();`;
const testOf = (task) => `
  test("each task keeps its value", async () => {
    expect(await Promise.all(["a", "b"].map((name) => ctx.callAsync(name, ${task})))).toEqual(["a", "b"]);
  });`;

test("babel-jest keeps context in TypeScript, JSX and Flow, and beside mocks", async () => {
  const head = `import { ctx } from "./context"; const React = { createElement: (_, props) => props };`;
  const app = await createApp({
    ...config(ALL),
    "context.js": CONTEXT,
    "api.js": `throw new Error("The mock was not hoisted")`,
    "double.js": `export const double = async (n) => (await n) * 2`,
    "types.test.tsx": head + testOf("async <T,>() => (await 0 as T, (<b id={ctx.use()!} />).id)"),
    "flow.test.js":
      head + testOf("async (): Promise<?string> => (await (0: any), (<b id={ctx.use()} />).id)"),
    "factory.test.js": `${head}
      import { load } from "./api";
      jest.mock("./api", () => ({ load: async () => (await 0, require("./context").ctx.use()) }));
      ${testOf("load")}`,
    "wrapped-factory.test.js": `${head}
      import { load } from "./api";
      jest.mock("./api", () => ({
        load: () => require("./context").ctx.callAsync(1, async () => (await 0, require("./context").ctx.use())),
      }));
      test("it may use the imported helper", async () => expect(await load()).toBe(1));`,
    "async-factory.test.js": `
      jest.mock("./api", async () => ({ value: await 1 }));
      test("it runs", async () => expect(await require("./api")).toEqual({ value: 1 }));`,
    ...Object.fromEntries(
      ["", ", () => ({})"].map((factory, index) => [
        `mocked-${index}.test.js`,
        `import { double } from "./double";
        jest.mock("keepctx"${factory});
        test("it runs as it was written", async () => expect(await double(2)).toBe(4));`,
      ]),
    ),
  });
  expect(await runJest(app)).toMatchObject({ failures: "", numPassedTests: 7 });
});

test("the ts-jest recipe keeps context, and needs no preset", async () => {
  const app = await createApp({
    "jest.config.js": `module.exports = {
      transform: { "\\\\.tsx?$": ["ts-jest", { babelConfig: { plugins: ["keepctx/babel"] } }] },
    }`,
    "tsconfig.json": JSON.stringify({
      compilerOptions: { target: "es2018", module: "commonjs", isolatedModules: true },
    }),
    "context.ts": CONTEXT,
    "a.test.ts": `import { ctx } from "./context";
      ${testOf("async (): Promise<unknown> => (await 0, ctx.use())")}
      test("a stack has its place", () => ctx.callAsync(1, async (a?: 1) => {
        await 0; expect(new Error().stack).toContain("a.test.ts:7:25");
      }));`,
  });
  expect(await runJest(app)).toMatchObject({ failures: "", numPassedTests: 2 });
});

test("a test with no import and no require stays a script, and can load the tools", async () => {
  const app = await createApp({
    ...babelConfig({ plugins: [ALL] }),
    "script.test.js": `test("it runs", async () => expect(await 1).toBe(1));`,
    "tools.test.js": `test.each(["transform", "loader", "babel", "plugin"])("%s", (name) => {
      expect(Object.values(require("keepctx/" + name))).not.toEqual([]);
    });`,
    "jest.config.js": `module.exports = { transformIgnorePatterns: ["node_modules"] }`,
  });
  expect(await runJest(app)).toMatchObject({ failures: "", numPassedTests: 5 });
});
