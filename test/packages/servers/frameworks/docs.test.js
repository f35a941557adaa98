import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { manual } from "../../../support/docs.js";

const read = (path) => readFileSync(new URL(path, import.meta.url), "utf8");

const RECIPES = [
  "recipes/nest.ts",
  "recipes/h3-v1.ts",
  "recipes/h3-v2.ts",
  "recipes/next/app/route-handler/route.ts",
  "recipes/next/pages/api/route.ts",
  "recipes/adonis.ts",
  "../integrations/recipes/tracing.js",
  "../integrations/recipes/sentry.js",
];

/** The page leaves out what a recipe imports from its framework and its app. */
const shownOf = (source) => source.replace(/^import .* from "(?!keepctx).*\n/gm, "").trim();

for (const recipe of RECIPES) {
  test(`the manual shows ${recipe}`, () => {
    const shown = shownOf(read(recipe));
    assert.ok(manual.includes(`\n${shown}\n`), shown);
  });
}
