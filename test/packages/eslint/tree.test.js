import assert from "node:assert/strict";
import { test } from "node:test";
import angular from "@angular-eslint/template-parser";
import json from "@eslint/json";
import markdown from "@eslint/markdown";
import { Linter } from "eslint";
import * as svelte from "svelte-eslint-parser";
import keepctx from "../../../dist/eslint.js";

const CODE = "async function f() { await a; useA(); }";

const lint = (filename, text, config) =>
  new Linter()
    .verify(text, [keepctx.configs.recommended, { files: [filename], ...config }], filename)
    .map(({ message }) => message.split("() ")[0]);

for (const [filename, text, config] of [
  [
    "a.html",
    `@if (user$ | async; as user) { <p [id]="(a | async)?.b">${"{{ c | async }}"}</p> }`,
    { languageOptions: { parser: angular } },
  ],
  ["a.json", JSON.stringify({ CODE }), { plugins: { json }, language: "json/json" }],
  ["a.md", `# ${CODE}`, { plugins: { markdown }, language: "markdown/commonmark" }],
]) {
  test(`finds nothing in ${filename}`, () => assert.deepEqual(lint(filename, text, config), []));
}

test("reads the script and the markup of a Svelte component", () => {
  const text = `<script>${CODE}</script>
    {#each rows as { id }}<button onclick={async () => { await id; useB(); }}>go</button>{/each}`;
  assert.deepEqual(lint("A.svelte", text, { languageOptions: { parser: svelte } }), [
    "useA",
    "useB",
  ]);
});
