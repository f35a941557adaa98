import assert from "node:assert/strict";
import { test } from "node:test";
import { lint, reported } from "./lint.js";

const component = (script, attributes = "setup") =>
  `<!-- <script setup></script> -->\n<script ${attributes}>\n${script}\n</script>\n<template><p /></template>`;
const inSetup = (script, options, attributes) =>
  reported(component(script, attributes), options, "Page.vue");

test("reports after an await in <script setup>", () => {
  const script = `import { useUser } from "./user.js"; useA(); await a; useUser(); [0].map(() => useB());`;
  assert.deepEqual(inSetup(script), ["useUser", "useB"]);
  assert.deepEqual(inSetup(script, {}, `lang="ts" generic="T extends A<B>" setup`), [
    "useUser",
    "useB",
  ]);
  const [{ message }] = lint(component(script), {}, "Page.vue");
  assert.match(message, /await on line 3,.* asyncFunctions: "all"/);
});

test("an await in the other script suspends no setup", () => {
  const code = `<script>await a; useA();</script><script setup>useB();</script>`;
  assert.deepEqual(reported(code, {}, "Page.vue"), []);
});

test("leaves the composables that Vue restores itself", () => {
  const script = `import { useRoute as useA } from "vue-router"; import * as use from "@vueuse/core";
    import { useState } from "./state.js"; import { useJob } from "jobs";
    await a; useA(); use.useMouse(); useFetch(); useState(); useJob();`;
  assert.deepEqual(inSetup(script), ["useState", "useJob"]);
});

test("leaves a setup that the transform rewrites", () => {
  const script = "await a; useA(); async function f() { await b; useB(); }";
  assert.deepEqual(inSetup(script, { asyncFunctions: "all" }), []);
  const listed = { objectDefinitions: { defineComponent: ["setup"] } };
  assert.deepEqual(inSetup(script, listed, `setup lang="ts"`), []);
  assert.deepEqual(inSetup(script, listed), ["useA", "useB"]);
  const exempt = `// keepctx-ignore-file\n${script}`;
  assert.deepEqual(inSetup(exempt, { asyncFunctions: "all" }), ["useA", "useB"]);
});
