// What the build must do beyond tsup's defaults. None of it would show in another test.
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { parse } from "acorn";
import { transformSync } from "esbuild";
import { expect, test } from "vitest";

const here = (path) => join(import.meta.dirname, path);
const read = (file) => readFileSync(here(`../dist/${file}`), "utf8");
const files = readdirSync(here("../dist")).filter((file) => /\.c?js$/.test(file));
const statementsOf = (file) =>
  parse(read(file), { ecmaVersion: "latest", sourceType: "module" }).body;

test.each(["index.js", "index.cjs", "async-hooks.cjs"])("%s keeps its constants", (file) => {
  const declarations = statementsOf(file).filter(({ type }) => type === "VariableDeclaration");
  const names = (kind) =>
    declarations
      .filter((each) => each.kind === kind)
      .flatMap((each) => each.declarations.filter(({ init }) => init).map(({ id }) => id.name));
  expect(names("const")).toContain("slot");
  expect(names("var")).toEqual([]);
});

test("no file assigns to what the build made a constant", () => {
  const warnings = files.flatMap((file) => transformSync(read(file)).warnings);
  expect(warnings.filter(({ id }) => id === "assign-to-constant")).toEqual([]);
});

test("globals.js imports the entries, which share their state with the app", () => {
  const imports = statementsOf("globals.js").filter(({ type }) => type === "ImportDeclaration");
  expect(imports.map(({ source }) => source.value).sort()).toEqual([
    "./async-hooks.js",
    "./polyfill.js",
  ]);
});

test.each(["@jridgewell/remapping", "@sveltejs/acorn-typescript", "magic-string", "unplugin"])(
  "%s is bundled once, with its licence",
  (name) => {
    expect(files.filter((file) => read(file).includes(`/*! ${name}\n`))).toHaveLength(1);
  },
);

test("optional chains stay as they are written", () => {
  expect(read("plugin.cjs")).toMatch(/\w\?\.\w/);
});

test.each(["plugin", "babel", "loader", "register-hooks"])(
  "%s.js exports what its CommonJS file does",
  async (name) => {
    const required = createRequire(import.meta.url)(`../dist/${name}.cjs`);
    expect({ ...(await import(here(`../dist/${name}.js`))) }).toEqual({ ...required });
  },
);

test("eslint.js gives the object that its CommonJS file is", async () => {
  const required = createRequire(import.meta.url)("../dist/eslint.cjs");
  expect((await import("keepctx/eslint")).default).toBe(required);
  expect(required.rules).toBeDefined();
});
