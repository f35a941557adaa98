// The work on one file, which every hook shares.
import { isAbsolute } from "node:path";
import { acorn } from "../module/acorn.js";
import { isDependency } from "../module/files.js";
import { withInlineMap } from "../module/inline-map.js";
import { createModuleTransform, type Warning } from "../module/transform.js";
import { withCache } from "./cache.js";
import type { Config } from "./config.js";
import type { Warn } from "./warn.js";

/** Gives the code to run in place of `code`, if it needs a change. */
export type Rewrite = (code: string, file: string) => string | undefined;

export function createRewriter(config: Config, warn: Warn): Rewrite {
  const { options, root } = config;
  // The runtime is loaded already. With no import to write, a file's module system does not matter.
  const host = { root, helperFrom: () => undefined, bundlesNothing: true };
  const mapping = createModuleTransform(options, host);
  const bare = createModuleTransform(options, { ...host, dropsMaps: true });

  const withoutMap = withCache((code, file) => bare(code, file, warn)?.code, config);
  const withMap: Rewrite = (contents, path) => {
    const result = mapping(contents, path, warn);
    if (!result?.map) return result?.code;
    // A later hook may append code, which must not join the comment.
    return `${withInlineMap(result.code, result.map, { contents, path }).code}\n`;
  };
  // A map costs more than all the rest. A debugger may want one for the program's own files.
  // Bun 1.5 reads none from a plugin, and its coverage would count the comment's line.
  const needsMap = (file: string) =>
    !process.versions.bun && (process.sourceMapsEnabled || !isDependency(file));

  // Loaded through the hooks, the parser would be needed in order to load itself.
  acorn.parse("");
  // It loads again if the program empties `require.cache`.
  let isBusy = false;
  // One file can pass two hooks in a row.
  let last: { file: string; code: string } | undefined;

  return (code, file) => {
    if (isBusy || !isAbsolute(file) || (file === last?.file && code === last.code)) return;
    isBusy = true;
    try {
      const rewritten = (needsMap(file) ? withMap : withoutMap)(code, file);
      last = { file, code: rewritten ?? code };
      return rewritten;
    } catch (error) {
      const { code, message } = error as Partial<Warning>;
      if (!code?.startsWith("KEEPCTX_")) throw error;
      // Whether the file runs, and with which error it fails, is for the runtime to say.
      const reason = message!.replace("[keepctx] ", "");
      if (!isDependency(file)) warn({ code, message: `${reason} The file is left as it is.` });
      return undefined;
    } finally {
      isBusy = false;
    }
  };
}
