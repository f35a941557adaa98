import { acorn } from "../module/acorn.js";
import type { PluginOptions } from "../options.js";
import { plainSpecifier } from "../runtime.js";
import { LIBRARY, printWarning } from "../voice.js";
import { createHost } from "./host.js";
import { refusePolyfill } from "./refusal.js";
import { filteredTransform, PLUGIN_NAME } from "./transform-plugin.js";

/** The plugin for unloader. In 0.10, a hook that has a filter never sees what Node reads as bytes. */
export function unloaderPlugin(options: PluginOptions) {
  if (options.polyfill) refusePolyfill("unloader", options);
  // Loaded later, the parser would have to pass through this hook itself.
  acorn.parse("");
  const transform = filteredTransform(options, createHost({ helperFrom: plainSpecifier }));
  return {
    name: options[LIBRARY] ?? PLUGIN_NAME,
    transform(source: string | Uint8Array, id: string) {
      const code = typeof source === "string" ? source : new TextDecoder().decode(source);
      return transform(code, id, ({ message }) => printWarning(message));
    },
  };
}
