import { svelte } from "@sveltejs/vite-plugin-svelte";
import vue from "@vitejs/plugin-vue";
import * as vite from "vite";
import { describe, expect, test } from "vitest";
import { VueLoaderPlugin } from "vue-loader";
import { KEPT } from "../../plugin/support/apps.js";
import { OUTPUT, viteWith } from "../../plugin/support/bundlers.js";
import { createProject } from "../../plugin/support/project.js";
import { pageWith, useBrowser } from "../../plugin/support/vite-browser-suite.js";
import { noBrowser, openScript } from "../../support/browser.js";
import { builders, installed } from "./webpack-like.js";

const ALL = { asyncFunctions: "all" };

const SCRIPT = `
  import { createContext } from "keepctx";
  const ctx = createContext<string>();
  async function task(): Promise<string | null> {
    await new Promise((resolve) => setTimeout(resolve));
    return ctx.tryUse();
  }
  globalThis.answers = Promise.all([ctx.call("a", task), ctx.call("b", task)]);
`;

const STYLE = "<style>p { color: red } /* async */</style>";

const FRAMEWORKS = {
  vue: {
    plugin: () => vue(),
    component: (script, style = "") =>
      `<template><p>async</p></template>\n<script setup lang="ts">${script}</script>${style}`,
    main: 'import { createApp } from "vue"; import App from "./App.vue"; createApp(App).mount(document.body);',
  },
  svelte: {
    plugin: () => svelte({ configFile: false }),
    component: (script, style = "") => `<p>async</p>\n<script lang="ts">${script}</script>${style}`,
    main: 'import { mount } from "svelte"; import App from "./App.svelte"; mount(App, { target: document.body });',
  },
};

async function createComponentApp(name, script, style) {
  const { component, main } = FRAMEWORKS[name];
  const project = await createProject({
    "index.html": pageWith('import "./main.js";'),
    "main.js": main,
    [`App.${name}`]: component(script, style),
  });
  project.link(`node_modules/${name}`, installed(name));
  return project;
}

describe.skipIf(noBrowser).each(Object.keys(FRAMEWORKS))("a %s component in Vite", (name) => {
  const { plugin } = FRAMEWORKS[name];

  test.each(Object.entries(useBrowser(vite)))("keeps context: %s", async (_, open) => {
    const project = await createComponentApp(name, SCRIPT, STYLE);
    expect(await open(project, { ...ALL, polyfill: true }, [plugin()])).toEqual(KEPT);
  });

  test("gets a warning with the line in its file", async () => {
    const script =
      'import { withAsyncContext } from "keepctx";\ntype A = 1;\nwithAsyncContext(fetch);';
    const project = await createComponentApp(name, script);
    const warnings = await viteWith(vite)(project, { browser: true, plugins: [plugin()] });
    expect(warnings).toEqual([expect.stringContaining(`App.${name}:4:18: withAsyncContext`)]);
  });
});

test.skipIf(noBrowser)("a Vue component in webpack keeps context", async () => {
  const project = await createComponentApp("vue", SCRIPT.replace(/<string>|: Promise<.*>/g, ""));
  project.write({ "App.vue": project.read("App.vue").replace(' lang="ts"', "") });
  await builders.webpack(project, {
    options: ALL,
    browser: true,
    rules: [{ test: /\.vue$/, loader: installed("vue-loader") }],
    plugins: [new VueLoaderPlugin()],
  });
  const { page, close } = await openScript(project.read(OUTPUT));
  expect(await page.evaluate("globalThis.answers").finally(close)).toEqual(KEPT);
});
