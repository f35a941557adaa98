// Nuxt beside its own unctx. Its transforms look for an `await` of this or that, as it was written.
import assert from "node:assert/strict";
import { until } from "./harness/command.js";
import { pluginSource, testProject } from "./harness/index.js";

const config = ({ imports, plugin }) => `
  ${imports}
  export default defineNuxtConfig({
    compatibilityDate: "2026-01-01",
    telemetry: false,
    devtools: { enabled: false },
    experimental: { navigateToEarlyReturn: true },
    vite: { plugins: [${plugin}] },
  });`;

const HOME = `
  <script setup lang="ts">
  import { probe } from "../probe.js";
  const { data } = await useAsyncData(probe);
  const inPage = ref("");
  onMounted(async () => (inPage.value = await probe()));
  </script>
  <template><p>first edition {{ data }} {{ inPage }}</p></template>`;

const GUARDED = `
  <script setup lang="ts">
  const event = useRequestEvent();
  if (!useCookie("user").value) await navigateTo("/");
  event?.node.res.setHeader("x-past-the-guard", "yes");
  </script>
  <template><p>Private</p></template>`;

async function askGuarded(url) {
  const { status, headers } = await fetch(`${url}guarded`, { redirect: "manual" });
  return { status, isPastTheGuard: headers.has("x-past-the-guard") };
}

testProject("Nuxt", {
  probeIn: "app",
  files: (options) => ({
    "nuxt.config.ts": config(pluginSource("vite", options)),
    "app/pages/index.vue": HOME,
    "app/pages/guarded.vue": GUARDED,
  }),
  stages: {
    async dev(app) {
      const url = await app.serve("nuxt dev --no-fork --host 127.0.0.1 --port $PORT");
      await until(async () => (await fetch(url)).ok, "Nuxt to start");
      return {
        ...(await app.visitAndEdit(url, "app/pages/index.vue", 2)),
        guarded: await askGuarded(url),
      };
    },
    async built(app) {
      await app.run("nuxt build");
      const url = await app.serve("node .output/server/index.mjs", { HOST: "127.0.0.1" });
      const guarded = await askGuarded(url);
      assert.deepEqual(guarded, { status: 302, isPastTheGuard: false });
      const chunks = app.chunks(".output/public").filter((name) => name.endsWith(".js")).length;
      return { page: await app.visit(url, 2), chunks };
    },
  },
});
