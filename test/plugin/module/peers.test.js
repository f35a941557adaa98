import { join } from "node:path";
import * as vite from "vite";
import { describe, expect, test } from "vitest";
import { esbuild, rolldown, rollup, viteWith } from "../support/bundlers.js";
import { createProject, repository, runNode } from "../support/project.js";
import { testSeveral, testSeveralInBrowser, VITEST_PROJECT } from "../support/several-suite.js";

describe("Vite", () => {
  testSeveral(viteWith(vite));
  testSeveralInBrowser(vite);

  test("all apply in vitest, ahead of a target that lowers", async () => {
    const { root } = await createProject(VITEST_PROJECT);
    const vitest = join(repository, "node_modules/vitest/vitest.mjs");
    expect(await runNode([vitest, "run"], root)).toMatch(/Tests +1 passed/);
  });
});

describe("Rollup", () => testSeveral(rollup, { compilesTypeScript: false }));
describe("Rolldown", () => testSeveral(rolldown));
describe("esbuild", () => testSeveral(esbuild));
