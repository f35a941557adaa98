// What the load hook does, whichever thread Node runs it on.
import type { LoadFnOutput } from "node:module";
import { fileURLToPath } from "node:url";
import { formatOf } from "./format.js";
import type { Rewriter } from "./rewriter.js";

export function rewriteLoaded(url: string, loaded: LoadFnOutput, { rewrite }: Rewriter) {
  const { source } = loaded;
  const format = formatOf(loaded.format);
  // CommonJS with no source goes on to `_compile`. Given one, it would get a lesser `require`.
  if (!format || source == null || !url.startsWith("file:")) return loaded;
  const text = typeof source === "string" ? source : new TextDecoder().decode(source);
  const code = rewrite(text, fileURLToPath(url), format);
  return code === undefined ? loaded : { ...loaded, source: code };
}
