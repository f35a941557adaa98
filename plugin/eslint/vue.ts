// Vue compiles `<script setup>` to an async function. After each await there, it restores its own
// current component, and nothing else.
import type { BlockStatement, CallExpression, Statement } from "acorn";
import type { Resolve, Settings } from "../../transform/internal.js";
import type { LintedFile } from "./file.js";
import { exportedName, moduleOf } from "./imports.js";
import type { Tree } from "./tree.js";

export interface ScriptSetup {
  body: BlockStatement;
  /** Whether the transform will rewrite the compiled function. */
  isSelected: boolean;
}

const COMMENT_OR_SCRIPT = /<!--[^]*?-->|(<script\b(?:"[^"]*"|'[^']*'|[^>"'])*>)([^]*?)<\/script/g;

export function findScriptSetup(
  { program }: Tree,
  file: LintedFile,
  { all, wrappers, asyncFunctions, objectDefinitions }: Settings,
): ScriptSetup | undefined {
  for (const { 1: tag, 2: content, index } of file.text.matchAll(COMMENT_OR_SCRIPT)) {
    if (!tag || !/\ssetup[\s=>]/.test(tag)) continue;
    const start = index + tag.length - file.offset;
    const end = start + content!.length;
    const statements = program.body.filter((node) => node.start >= start && node.start < end);
    // Only for TypeScript does Vue put the function in a call.
    const isInWrapper =
      /\slang\s*=\s*["']?ts/.test(tag) &&
      (wrappers.has("defineComponent") ||
        asyncFunctions.has("defineComponent") ||
        !!objectDefinitions.get("defineComponent")?.includes("setup"));
    return {
      body: { type: "BlockStatement", body: statements as Statement[], start, end },
      isSelected: all || isInWrapper,
    };
  }
  return undefined;
}

/** `vue`, `vue-router`, `@vueuse/core`, `@tanstack/vue-query`, `vee-validate`, Nuxt's `#app`. */
const VUE_PACKAGE =
  /^(#(app|imports|i18n)\b|(@[\w-]+\/|@)?[\w-]*(vue|nuxt|pinia|quasar|vitepress|vee-validate))/;

/** What Vue, its router and Nuxt offer with no import. */
const AUTO_IMPORT = new RegExp(
  `^use(${[
    "Attrs|CssModule|CssVars|Id|Model|Slots|TemplateRef",
    "Link|Route|Router|I18n|Locale\\w+",
    "AppConfig|Cookie|Error|Head(Safe)?|LoadingIndicator|Nuxt\\w+|Request\\w+|RuntimeConfig|State",
    "(Lazy)?(AsyncData|Fetch)|(Server)?SeoMeta",
  ].join("|")})$`,
);

/** Whether a composable is known to find its state through Vue's current component. */
export function readsComponent({ callee }: CallExpression, resolve: Resolve): boolean {
  const specifier = moduleOf(callee, resolve);
  if (specifier !== undefined) return VUE_PACKAGE.test(specifier);
  return !resolve(callee)?.values.length && AUTO_IMPORT.test(exportedName(callee, resolve) ?? "");
}
