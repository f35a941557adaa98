// What the load hook does, whichever thread Node runs it on.
import type { LoadFnOutput } from "node:module";
import { fileURLToPath } from "node:url";
import type { Rewrite } from "./rewriter.js";

/** Node adds `-typescript` to a format when it will strip the types. */
const SCRIPT_FORMAT = /^(module|commonjs)(-typescript)?$/;

/**
 * A later hook may read a file for itself, as tsx does with `.cts`, so ours stands in the chain
 * again after each one. The first to be given a source does the work.
 */
const done = new Set<string>();

/** Call it before the next hook. It gives the function to apply to that hook's result. */
export function startLoad(url: string, rewrite: Rewrite): (loaded: LoadFnOutput) => LoadFnOutput {
  done.delete(url);
  return (loaded) => {
    const { format, source } = loaded;
    const isScript = url.startsWith("file:") && SCRIPT_FORMAT.test(String(format));
    // CommonJS with no source goes on to `_compile`. Given one, it would get a lesser `require`.
    if (!isScript || source == null || done.has(url)) return loaded;
    done.add(url);
    const text = typeof source === "string" ? source : new TextDecoder().decode(source);
    const code = rewrite(text, fileURLToPath(url));
    return code === undefined ? loaded : { ...loaded, source: code };
  };
}
