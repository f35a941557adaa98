import { createHash } from "node:crypto";
import type { PluginOptions } from "../options.js";
import { OWN_VERSION } from "../runtime.js";
import { LIBRARY } from "../voice.js";

/** For a bundler's cache key. It changes with the options, and with the version of keepctx. */
export function fingerprint(options: PluginOptions): string {
  const text = JSON.stringify([OWN_VERSION, options[LIBRARY], options], (_, value: unknown) =>
    typeof value === "function" || value instanceof RegExp ? { source: String(value) } : value,
  );
  return createHash("sha256").update(text).digest("hex").slice(0, 12);
}
