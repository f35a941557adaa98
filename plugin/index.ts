import { createMembers, type BundlerPlugins } from "./members.js";
import {
  checkOptions,
  PLUGIN_CHECKS,
  warnOfUnknownFilterKeys,
  type PluginOptions,
} from "./options.js";

export {
  createPlugins,
  type LibraryLintOptions,
  type LibraryOptions,
  type LibraryPlugins,
} from "./library.js";
export type { PluginOptions as KeepctxPluginOptions, PluginOptions as UnctxPluginOptions };

/**
 * The plugins that keep context across `await`, one for each bundler.
 *
 * @example
 * // vite.config.js
 * export default { plugins: [keepctxPlugin.vite({ asyncFunctions: "all" })] };
 */
export const keepctxPlugin: BundlerPlugins<PluginOptions> = createMembers(
  (options: PluginOptions = {}) => {
    checkOptions(options, PLUGIN_CHECKS);
    warnOfUnknownFilterKeys(options);
    return options;
  },
);

/** `keepctxPlugin`, under the name that unctx gives it. */
export const unctxPlugin = keepctxPlugin;
