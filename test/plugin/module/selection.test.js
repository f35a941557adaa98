import { createRequire } from "node:module";
import { resolve } from "node:path";
import { expect, test } from "vitest";
import { transform, WRAPPED } from "../support/hook.js";

test.each([
  ["src", true],
  ["./src/", true],
  ["**/deep", true],
  ["sr", false],
  ["src/*", false],
  ["!src/deep/a.js", false],
])("include: %j takes src/deep/a.js: %s", (include, isTaken) => {
  expect(transform(WRAPPED, resolve("src/deep/a.js"), { include }) !== undefined).toBe(isTaken);
});

test.each([
  "/a.css",
  "/a.module.scss?used",
  "/a.json",
  "/a.json?import",
  "/index.html",
  "/a.js?raw",
  "/a.ts?import&url",
  "/a.js?worker&inline",
  "/a.vue?vue&type=style&index=0&lang.css",
  "/a.vue?vue&type=style&index=0&id=1&lang=scss",
  "/a.svelte?svelte&type=style&lang.css",
  "/index.html?html-proxy&inline-css&index=0.css",
])("leaves %s alone", (id) => {
  expect(transform(WRAPPED, id, { transformFilter: {} })).toBeUndefined();
});

test.each([
  "/a.mts?v=1",
  "/a.css.ts",
  "/a.js?worker_file&type=module",
  "/a.vue",
  "/a.vue?vue&type=script&setup=true&lang.ts",
  "/a.svelte",
  "/index.html?html-proxy&index=0.js",
  "\0virtual:module",
])("transforms %j", (id) => {
  expect(transform(WRAPPED, id).code).toContain("keepctx");
});

test.each([
  "/app/node_modules/keepctx/dist/index.js",
  "C:\\app\\node_modules\\unctx\\dist\\index.js",
  createRequire(import.meta.url).resolve("keepctx"),
  "/app/node_modules/vite/dist/client/client.mjs",
  "/app/node_modules/webpack/hot/dev-server.js",
  "\0vite/preload-helper.js",
  "\0rolldown/runtime.js",
  "/app/worker.js?worker_file&type=classic",
])("never transforms %j", (id) => {
  expect(transform(WRAPPED, id, { asyncFunctions: "all", include: /./ })).toBeUndefined();
});

test("transforms another package's file that is named as Vite's client is", () => {
  expect(transform(WRAPPED, "/app/node_modules/invite/dist/client/client.mjs")).toBeDefined();
});

test("a global pattern matches every time", () => {
  const options = { exclude: /a\.js/g };
  expect([1, 2].map(() => transform(WRAPPED, "/a.js", options))).toEqual([undefined, undefined]);
});
