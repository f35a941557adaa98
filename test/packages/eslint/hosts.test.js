import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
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

const SOURCE = `// é 😀
definePage(async () => { await a; useKept(); });
export const load = async () => { await a; useLost(); };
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

test("oxlint loads it, and applies its suggestion", () => {
  const oxlint = join(createRequire(root + "/").resolve("oxlint/package.json"), "../bin/oxlint");
  const config = {
    jsPlugins: ["keepctx/eslint"],
    categories: { correctness: "off" },
    rules: RULES,
  };
  write(".oxlintrc.json", JSON.stringify(config));
  write("page.ts", SOURCE);
  write(
    "page.vue",
    `<template><p /></template><script setup>\n${SOURCE.replace("export ", "")}await a; useKept();</script>`,
  );
  function lines(...args) {
    const { stdout, stderr } = run(oxlint, "--format=json", "--threads=1", ...args);
    assert.match(stdout, /^\{/, stderr);
    return JSON.parse(stdout).diagnostics.map(({ labels }) => labels[0].span.line);
  }

  assert.deepEqual(lines("page.ts"), [3, 4]);
  assert.deepEqual(lines("page.vue"), [4, 5]);
  lines("--fix-suggestions", "page.ts");
  assert.match(readFileSync(join(project, "page.ts"), "utf8"), /load = withAsyncContext\(async/);
  assert.deepEqual(lines("page.ts"), [5]);
});

test("it loads no parser, nor any other package", () => {
  const { stdout } = run("-p", `require("keepctx/eslint"), Object.keys(require.cache).join()`);
  assert.equal(stdout.trim(), join(root, "dist/eslint.cjs"));
});
