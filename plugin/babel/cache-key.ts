// babel-jest 30 and babel-loader 10 key their caches on the JSON of Babel's config. There a plugin
// is its path and its options, so an upgrade does not show, and every regular expression is `{}`.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { fingerprint } from "../bundlers/fingerprint.js";
import type { LoaderOptions } from "../options.js";

const CONFIG_FILE = /[\\/](babel\.config|\.babelrc)\.[cm]?[jt]s$/;

/**
 * Gives a plugin a JSON form that changes when its output may.
 *
 * @param options Those that the plugin has built in, as a library's does.
 */
export function showToCaches<Plugin extends object>(plugin: Plugin, options: LoaderOptions = {}) {
  const toJSON = () => [fingerprint(options), hashOf(fileURLToPath(import.meta.url)), ...configs()];
  return Object.defineProperty(plugin, "toJSON", { value: toJSON });
}

/** A plugin is not told its options until it runs. The files that they were written in must do. */
function configs(): string[] {
  const loaded = Object.keys(createRequire(import.meta.url).cache);
  const hashes = loaded.filter((file) => CONFIG_FILE.test(file)).map((file) => hashOf(file));
  return hashes.filter(Boolean).sort();
}

const hashes = new Map<string, string>();

/** Empty for a file with no pattern in it, which need not split the cache by what has been loaded. */
function hashOf(file: string): string {
  if (!hashes.has(file)) {
    const text = readFileSync(file, "utf8");
    const matters = !CONFIG_FILE.test(file) || /\b(in|ex)clude\b/.test(text);
    hashes.set(file, matters ? createHash("sha256").update(text).digest("hex") : "");
  }
  return hashes.get(file)!;
}
