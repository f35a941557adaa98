import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

const read = (path) => readFileSync(new URL(path, import.meta.url), "utf8");
const page = read("../../../docs/toolchains.md");

for (const [app, file] of [
  ["tsup", "tsup.config.js"],
  ["tsdown", "tsdown.config.js"],
  ["bun", "build.js"],
  ["sveltekit", "vite.config.js"],
  ["astro", "astro.config.js"],
  ["angular", "src/polyfills.ts"],
]) {
  test(`docs/toolchains.md shows ${app}'s ${file}`, () => {
    const shown = `\n// ${file}\n${read(`apps/${app}/${file}`)}\`\`\`\n`;
    assert.ok(page.includes(shown), shown);
  });
}

test("docs/toolchains.md shows the line of angular.json", () => {
  const [line] = /"polyfills": .*]/.exec(read("apps/angular/angular.json"));
  assert.ok(page.includes(`\`${line}\``), line);
});
