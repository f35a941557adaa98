import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { after, test } from "node:test";
import { ESLint } from "eslint";
import { ESLint as ESLint9 } from "eslint9";

const root = join(import.meta.dirname, "../../..");
const project = mkdtempSync(join(tmpdir(), "keepctx-lint-"));
after(() => rmSync(project, { recursive: true }));
mkdirSync(join(project, "node_modules"));
symlinkSync(root, join(project, "node_modules/keepctx"));

const write = (name, text) => writeFileSync(join(project, name), text);
const run = (...args) => spawnSync(process.execPath, args, { cwd: project, encoding: "utf8" });

const SOURCE = `import { user } from "./user.js"; // é 😀
definePage(async () => { await a; useKept(); });
export const load = async () => { await a; user.use(); };
definePage(/* keepctx-ignore */ (async () => { for await (const a of b) useLost(); }));
`;
const RULES = { "keepctx/no-use-after-await": ["error", { wrappers: ["definePage"] }] };

for (const Host of [ESLint, ESLint9]) {
  for (const [name, head] of [
    ["eslint.config.mjs", `import keepctx from "keepctx/eslint"; export default`],
    ["eslint.config.cjs", `const keepctx = require("keepctx/eslint"); module.exports =`],
  ]) {
    test(`ESLint ${Host.version} loads it from ${name}`, async () => {
      const own = `{ plugins: { keepctx }, rules: ${JSON.stringify(RULES)} }`;
      write(name, `${head} [keepctx.configs.recommended, ${own}];`);
      const host = new Host({ cwd: project, overrideConfigFile: name });
      const [{ messages }] = await host.lintText(SOURCE);
      assert.deepEqual(
        messages.map(({ line }) => line),
        [3, 4],
      );
    });
  }
}

function oxlint(...args) {
  const bin = join(createRequire(root + "/").resolve("oxlint/package.json"), "../bin/oxlint");
  const config = {
    jsPlugins: ["keepctx/eslint"],
    categories: { correctness: "off" },
    rules: RULES,
  };
  write(".oxlintrc.json", JSON.stringify(config));
  const { stdout, stderr } = run(bin, "--format=json", "--threads=1", ...args);
  assert.match(stdout, /^\{/, stderr);
  /** The line of each report, and the line that its message names. */
  return JSON.parse(stdout).diagnostics.map(({ labels, message }) => [
    labels[0]?.span.line,
    Number(/on line (\d+)/.exec(message)?.[1]),
  ]);
}

test("oxlint loads it, and applies its suggestion", () => {
  write("page.ts", SOURCE);
  assert.deepEqual(oxlint("page.ts"), [
    [3, 3],
    [4, 4],
  ]);
  oxlint("--fix-suggestions", "page.ts");
  assert.match(readFileSync(join(project, "page.ts"), "utf8"), /^withAsyncContext\(load\);$/m);
  assert.deepEqual(oxlint("page.ts"), [[6, 6]]);
});

test("oxlint's messages count lines from the top of a component", () => {
  const script = "async function f() {\n  await a;\n  useLost();\n}\n";
  for (const [name, text, expected] of [
    ["a.vue", `<template>\n<p>é 😀</p>\n</template>\n<script>\n${script}</script>`, [[7, 6]]],
    [
      "b.vue",
      `<script>\nawait a; useKept();\n</script>\n<script setup>\nawait b;\nuseLost();\n</script>`,
      [[6, 5]],
    ],
    ["c.svelte", `\uFEFF<p />\n\n<script>\n${script}</script>`.replaceAll("\n", "\r\n"), [[6, 5]]],
    ["d.astro", `---\n\n${script}---\n<p />`, [[5, 4]]],
  ]) {
    write(name, text);
    assert.deepEqual(oxlint(name), expected, name);
  }
});

test("it loads no parser, nor any other package", () => {
  const { stdout } = run("-p", `require("keepctx/eslint"), Object.keys(require.cache).join()`);
  const folders = new Set(stdout.trim().split(",").map(dirname));
  assert.deepEqual([...folders], [join(root, "dist")]);
});
