// The work on one file, which every hook shares.
import { isAbsolute } from "node:path";
import { resolveOptions } from "../../transform/internal.js";
import { acorn } from "../module/acorn.js";
import { isDependency } from "../module/files.js";
import { withInlineMap } from "../module/inline-map.js";
import { createModuleTransform, type Warning } from "../module/transform.js";
import { transformerOptions } from "../options.js";
import type { Config } from "./config.js";
import { detectFormat, helperFrom, markFormat, requireHelper, type Format } from "./format.js";

export interface Rewriter {
  /** Gives the code to run in place of `code`, if it needs a change. */
  rewrite(code: string, file: string, format?: Format): string | undefined;
  warn(warning: Warning): void;
}

export function createRewriter({ options, root }: Config, print: (text: string) => void): Rewriter {
  const { candidate } = resolveOptions(transformerOptions(options));
  const transformFor = (format: Format) =>
    createModuleTransform(options, { root, helperFrom: (dir) => helperFrom(dir, format) });
  const transforms = { module: transformFor("module"), commonjs: transformFor("commonjs") };

  const printed = new Set<string>();
  function warn({ code, message }: Warning) {
    if (!printed.has(message)) print(`[keepctx] ${message} (${code})`);
    printed.add(message);
  }

  function transform(contents: string, path: string, format: Format) {
    const marked = markFormat(contents, format);
    const result = transforms[format](marked, path, warn);
    if (!result) return undefined;
    const code = format === "commonjs" ? requireHelper(result.code) : result.code;
    if (!result.map) return code;
    result.map.sourcesContent = [contents];
    return withInlineMap(code, result.map, { contents, path }).code;
  }

  // Loaded through the hooks, the parser would be needed in order to load itself.
  acorn.parse("");
  // It loads again if the program empties `require.cache`.
  let isBusy = false;
  // One file can pass two hooks in a row.
  let lastOutput: string | undefined;

  function rewrite(code: string, file: string, format?: Format) {
    if (isBusy || code === lastOutput || !isAbsolute(file) || !candidate.test(code)) return;
    isBusy = true;
    try {
      return (lastOutput = transform(code, file, format ?? detectFormat(code, file)));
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
  }

  return { rewrite, warn };
}
