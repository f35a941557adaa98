import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { createProject } from "../../plugin/support/project.js";
import { builders } from "./webpack-like.js";

const FILES = { "main.js": "console.log(1);", "theme.css": "p {}", "logo.png": "" };
const ENTRY = {
  main: "./main.js",
  theme: "./theme.css",
  logo: "./logo.png",
  both: ["./theme.css", "./main"],
};

describe.each(Object.entries(builders))("%s", (_, build) => {
  test.each([
    ["an object", ENTRY],
    ["a function", () => ENTRY],
  ])("gives the polyfill only to entries with code, from %s", async (_, entry) => {
    const project = await createProject({ ...FILES, "package.json": "{}" });
    await build(project, {
      options: { polyfill: true },
      browser: true,
      rules: [{ test: /\.(css|png)$/, type: "asset/resource" }],
      config: { entry, output: { path: project.path("out"), module: true, filename: "[name].js" } },
    });
    const hasPolyfill = (file) => project.read(`out/${file}`).includes("AsyncLocalStorage");
    const scripts = readdirSync(project.path("out")).filter((file) => file.endsWith(".js"));
    expect(scripts.filter(hasPolyfill).sort()).toEqual(["both.js", "main.js"]);
  });
});
