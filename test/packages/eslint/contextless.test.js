import { check } from "./cases.js";

check("tells Nitro's globals from composables of the same names", [
  "defineEventHandler(async () => { await a; useRuntimeConfig(); useLost(); });",
  `import { useStorage } from "nitropack/runtime"; async () => { await a; useStorage(); };`,
  `import { useStorage as useLost } from "@vueuse/core"; async () => { await a; useLost(); };`,
]);
