// Tells from a module's id what it holds.
import { dirname, isAbsolute } from "node:path";

export const toPosix = (path: string): string => path.replaceAll("\\", "/");

export const fileOf = (id: string): string => id.replace(/\?.*/s, "");

export const isVirtual = (id: string): boolean => !isAbsolute(id) || id.includes("\0");

/** A virtual module imports as if it lay in the project's root. */
export const directoryOf = (id: string | undefined, root: string): string =>
  id === undefined || isVirtual(id) ? root : dirname(fileOf(id));

export const isDependency = (id: string): boolean => /[\\/]node_modules[\\/]/.test(fileOf(id));

export const isPage = (id: string): boolean => /\.html?$/.test(fileOf(id));

const DATA_EXTENSION =
  /\.(css|less|s[ac]ss|styl|stylus|pcss|postcss|sss|json[5c]?|map|html?|txt|svg|xml|wasm)$/;

/** No lookaround in these: native bundlers run them too. */
export const NOT_SCRIPTS = [
  // At the end of a query, an extension names the language of one block of the file.
  DATA_EXTENSION,
  /\?(.*&)?(raw|url|worker|sharedworker|type=style)(&|$)/,
];

export const SCRIPT_EXTENSION = /\.[cm]?[jt]sx?$/;

/**
 * `other` is a component, a virtual module, or any other language. It is a script if another plugin
 * has compiled it by the time that it arrives.
 */
export function kindOf(id: string): "script" | "data" | "other" {
  if (NOT_SCRIPTS.some((pattern) => pattern.test(id))) return "data";
  if (SCRIPT_EXTENSION.test(fileOf(id))) return "script";
  return DATA_EXTENSION.test(fileOf(id)) && !SCRIPT_EXTENSION.test(id) ? "data" : "other";
}
