// Decides which modules the plugin may change.
import { existsSync } from "node:fs";
import { relative } from "node:path";
import { fileOf, isDependency, kindOf, toPosix } from "./files.js";
import { findFilterFaults } from "./filters.js";
import type { LoaderOptions } from "../options.js";
import { isMatch } from "./patterns.js";
import type { Warning } from "./warning.js";
import { DIST_DIR } from "../runtime.js";
import { LIBRARY } from "../voice.js";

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

/** Kept by text, since a loader may be given a new copy of its options for each module. */
const checked = new Set<string>();

/** @param name The option that `include` came from. */
export function isSelected(
  id: string,
  { include, exclude, [LIBRARY]: library }: LoaderOptions,
  root: string,
  warn?: (warning: Warning) => void,
  name = "include",
): boolean {
  if (isOffLimits(id)) return false;
  // The project itself may lie in some node_modules.
  if (library && !include && isDependency(`/${relative(root, fileOf(id))}`)) return false;
  if (!include && !exclude) return true;
  const file = toPosix(fileOf(id));
  const key = [root, name, include, exclude].join("\0");
  // A build may keep its files in memory, and then the disk tells nothing.
  if (warn && !checked.has(key) && existsSync(file)) {
    checked.add(key);
    for (const fault of findFilterFaults({ include, exclude }, root, name)) warn(fault);
  }
  return (!include || isMatch(file, include, root)) && !(exclude && isMatch(file, exclude, root));
}
