// Decides which modules the plugin may change.
import { fileOf, kindOf, toPosix } from "./files.js";
import type { LoaderOptions, Patterns } from "../options.js";
import { matchesAny } from "./patterns.js";
import { DIST_DIR } from "../runtime.js";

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
  const matches = (patterns: Patterns) => matchesAny(file, patterns, root);
  return !isOffLimits(id) && (!include || matches(include)) && !(exclude && matches(exclude));
}
