// Tells from a module's id what it holds.
import { dirname, isAbsolute } from "node:path";

export const toPosix = (path: string): string => path.replaceAll("\\", "/");

export const fileOf = (id: string): string => id.replace(/\?.*/s, "");

/** A virtual module imports as if it lay in the project's root. */
export const directoryOf = (id: string | undefined, root: string): string =>
  id && isAbsolute(id) && !id.includes("\0") ? dirname(fileOf(id)) : root;

const DATA_EXTENSIONS =
  "css|less|sass|scss|styl|stylus|pcss|postcss|sss|json|json5|jsonc|map|html|htm|txt|svg|xml|wasm";

/** No lookaround in these: native bundlers run them too. */
export const NOT_SCRIPTS = [
  new RegExp(`^[^?]*\\.(${DATA_EXTENSIONS})$`),
  // A query that ends in an extension names the language of one block of the file.
  new RegExp(`\\?.*\\.(${DATA_EXTENSIONS})$`),
  /[?&](raw|url|worker|sharedworker|type=style)(&|$)/,
];

export const SCRIPT_EXTENSION = /\.[cm]?[jt]sx?$/;

/**
 * `other` is a component, a virtual module, or any other language. It is a script if another plugin
 * has compiled it by the time that it arrives.
 */
export function kindOf(id: string): "script" | "data" | "other" {
  if (NOT_SCRIPTS.some((pattern) => pattern.test(id))) return "data";
  if (SCRIPT_EXTENSION.test(fileOf(id))) return "script";
  return !SCRIPT_EXTENSION.test(id) && NOT_SCRIPTS[0]!.test(fileOf(id)) ? "data" : "other";
}
