// Decides which modules the plugin may change.
import { existsSync } from "node:fs";
import { fileOf, kindOf, toPosix } from "./files.js";
import type { LoaderOptions, Patterns } from "../options.js";
import { isMatch, leadNowhere } from "./patterns.js";
import type { Warning } from "./peers.js";
import { DIST_DIR } from "../runtime.js";

/** Code that runs before the helper can load, or where it cannot. */
const RUNTIMES = [
  /\/node_modules\/(keepctx|unctx)\/dist\//,
  // oxlint-disable-next-line no-control-regex -- The mark of a virtual module.
  /^\0(vite[/:]|rolldown[/:]|commonjs|@oxc-project)/,
  /^\/@(vite\/|react-refresh)/,
  /[/-]vite[-\d]*\/dist\/client\/(client|env)\.mjs$/,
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

export function isSelected(
  id: string,
  { include, exclude }: LoaderOptions,
  root: string,
  warn: (warning: Warning) => void,
): boolean {
  if (isOffLimits(id)) return false;
  const file = toPosix(fileOf(id));
  if (!include || isMatch(file, include, root)) return !(exclude && isMatch(file, exclude, root));
  // A build may keep its files in memory, and then the disk tells nothing.
  if (existsSync(file)) checkInclude(include, root, warn);
  return false;
}

/** Kept by text, since a loader may be given a new copy of its options for each module. */
const checked = new Set<string>();

/** One missing path among several is no fault: a shared config may list folders that are optional. */
function checkInclude(include: Patterns, root: string, warn: (warning: Warning) => void): void {
  const message =
    `include: ${JSON.stringify(include)} names no file or folder, so it selects nothing. ` +
    `Correct it: a relative pattern starts at ${root}.`;
  if (checked.has(message)) return;
  checked.add(message);
  if (leadNowhere(include, root)) warn({ code: "KEEPCTX_NOTHING_INCLUDED", message });
}
