// Decides which modules the plugin may change.
import { isAbsolute, relative } from "node:path";
import picomatch from "picomatch";
import { fileOf, kindOf, toPosix } from "./files.js";
import type { LoaderOptions, Patterns } from "./options.js";
import { DIST_DIR } from "./runtime.js";

/** Code that runs before the helper can load, or where it cannot. */
const RUNTIMES = [
  /\/node_modules\/(keepctx|unctx)\/dist\//,
  // oxlint-disable-next-line no-control-regex -- The mark of a virtual module.
  /^\0(vite[/:]|rolldown[/:]|commonjs|@oxc-project)/,
  /^\/@(vite\/|react-refresh)/,
  /\/dist\/client\/(client|env)\.mjs$/,
  /\/node_modules\/(webpack(-dev-server)?|@rspack\/[^/]+)\/(hot|client)\//,
  /\/node_modules\/(css|style)-loader\/dist\/runtime\//,
];

/** Vite's dev server sends such a worker as a script, which can import nothing. */
const CLASSIC_WORKER = /[?&]worker_file&type=classic/;

/** Whatever the options say. */
export function isOffLimits(id: string): boolean {
  const file = toPosix(fileOf(id));
  const isRuntime = file.startsWith(`${DIST_DIR}/`) || RUNTIMES.some((each) => each.test(file));
  return isRuntime || kindOf(id) === "data" || CLASSIC_WORKER.test(id);
}

export function isSelected(id: string, { include, exclude }: LoaderOptions, root: string): boolean {
  const file = toPosix(fileOf(id));
  function matches(pattern: string | RegExp) {
    // Unlike `test`, `search` keeps no state in a global pattern.
    if (typeof pattern !== "string") return file.search(pattern) >= 0;
    const isAnchored = pattern.startsWith("**") || isAbsolute(pattern);
    const path = isAnchored ? file : toPosix(relative(root, file));
    const mayNameFolder = !/^!|\*$/.test(pattern);
    const globs = mayNameFolder ? [pattern, pattern.replace(/\/?$/, "/**")] : pattern;
    return picomatch.isMatch(path, globs, { dot: true });
  }
  const matchesAny = (patterns: Patterns) => [patterns].flat().some(matches);
  return !isOffLimits(id) && (!include || matchesAny(include)) && !(exclude && matchesAny(exclude));
}
