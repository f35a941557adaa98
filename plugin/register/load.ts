// What the load hook does, whichever thread Node runs it on.
import type { LoadFnOutput } from "node:module";
import { fileURLToPath } from "node:url";
import type { Rewrite } from "./rewriter.js";

/** Node adds `-typescript` to a format when it will strip the types. */
const SCRIPT_FORMAT = /^(module|commonjs)(-typescript)?$/;

/** CommonJS with no source goes on to `_compile`. Given one, it would get a lesser `require`. */
export const holdsScript = (url: string, { format, source }: LoadFnOutput): boolean =>
  url.startsWith("file:") && SCRIPT_FORMAT.test(String(format)) && source != null;

export function rewriteLoaded(url: string, loaded: LoadFnOutput, rewrite: Rewrite): LoadFnOutput {
  const { source } = loaded;
  const text = typeof source === "string" ? source : new TextDecoder().decode(source);
  const code = rewrite(text, fileURLToPath(url));
  return code === undefined ? loaded : { ...loaded, source: code };
}
