// Prints what the rule reports in installed packages: node survey.js FOLDER...
import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { applySuggestions, lint } from "./lint.js";

/** What Nuxt has unctx rewrite. */
const options = {
  wrappers: ["defineNuxtPlugin", "defineNuxtRouteMiddleware"],
  objectDefinitions: {
    defineNuxtComponent: ["asyncData", "setup"],
    defineNuxtPlugin: ["setup"],
    definePageMeta: ["middleware", "validate"],
  },
};

const isSource = (name) =>
  /\.(m?js|ts|vue)$/.test(name) && !/node_modules|\.d\.|\.min\./.test(name);

const counts = { files: 0, withAwait: 0, reports: 0 };
for (const folder of process.argv.slice(2)) {
  for (const name of readdirSync(folder, { recursive: true }).filter(isSource)) {
    const path = join(folder, name);
    const filename = resolve("/", name);
    const code = readFileSync(path, "utf8");
    counts.files++;
    if (!/\bawait\b/.test(code)) continue;
    counts.withAwait++;
    const messages = lint(code, options, filename);
    for (const { line, message } of messages) {
      console.log(`${path}:${line}: ${message.split(",")[0]}`);
    }
    counts.reports += messages.length;
    // Throws if a suggestion does not parse, or does not help.
    if (messages.length > 0) applySuggestions(code, options, filename);
  }
}
console.log(counts);
