import type { Rule } from "./linter.js";
import { noUseAfterAwait } from "./rule.js";

interface Plugin {
  meta: { name: string };
  rules: { "no-use-after-await": Rule };
  configs: {
    recommended: {
      name: string;
      plugins: Record<string, Omit<Plugin, "configs">>;
      rules: Record<string, "error">;
    };
  };
}

/**
 * Reports a composable that can run after an `await` which the transform will not rewrite. It works
 * in ESLint and in oxlint.
 *
 * @example
 * // eslint.config.js
 * import keepctx from "keepctx/eslint";
 *
 * export default [keepctx.configs.recommended];
 */
const plugin: Plugin = {
  meta: { name: "keepctx" },
  rules: { "no-use-after-await": noUseAfterAwait },
  configs: {
    recommended: {
      name: "keepctx/recommended",
      plugins: {},
      rules: { "keepctx/no-use-after-await": "error" },
    },
  },
};
plugin.configs.recommended.plugins.keepctx = plugin;

export default plugin;
