// The loader through which the plugin sees a module in webpack and Rspack. Its work is in its options.
import type { LoaderContext } from "./webpack-types.js";

/** Gives nothing for a module that stays as it is. */
export type Pass = (
  loader: LoaderContext,
  source: Buffer,
  inputMap: unknown,
) => { code: string; map: unknown } | undefined;

/** An asset is not text, and must pass unchanged. */
export const raw = true;

/** Under thread-loader, options arrive as JSON and hold no pass. A later one then does the work. */
export default function passLoader(
  this: LoaderContext<{ pass?: Pass }>,
  source: Buffer,
  inputMap?: unknown,
  meta?: unknown,
): void {
  const result = this.query.pass?.(this, source, inputMap);
  if (result) this.callback(null, result.code, result.map);
  else this.callback(null, source, inputMap, meta);
}
