// The transform as a Babel plugin. It works in `pre`, which comes before the visitors of every
// plugin and preset, and leaves Babel's one `parserOverride` to React Native.
import { LOWERED, resolveOptions, UNNAMED_FILE } from "../../transform/internal.js";
import { directoryOf } from "../module/files.js";
import { isDue, joinPeers, type Warning } from "../module/peers.js";
import { isSelected } from "../module/selection.js";
import { checkOptions, LOADER_CHECKS, transformerOptions, type LoaderOptions } from "../options.js";
import { plainSpecifier, withHelper } from "../runtime.js";
import type { Babel, File } from "./api.js";
import { rewriteFile } from "./rewrite.js";

export type { LoaderOptions as KeepctxBabelOptions };

export default keepctxBabel;

/** @param api What Babel passes to a plugin. */
export function keepctxBabel(
  api: object,
  options: LoaderOptions = {},
): { name: string; visitor: object } {
  checkOptions(options, LOADER_CHECKS);
  const settings = resolveOptions(transformerOptions(options));
  const needsLook = (code: string) =>
    !code || settings.candidate.test(code) || (settings.all && LOWERED.test(code));

  const plugin = {
    name: "keepctx",
    visitor: {},
    pre(this: Pass, file: File) {
      joinPeers(file, options);
      const { filename, root } = file.opts;
      const id = filename ?? UNNAMED_FILE;
      const warn = (warning: Warning) => (this.warnings = [warning]);
      if (!needsLook(file.code) || !isSelected(id, options, root, warn)) return;
      const helperModule = options.helperModule ?? helperFor(id, file.opts);
      this.warnings = rewriteFile(
        api as Babel,
        file,
        id,
        withHelper(settings, directoryOf(id, root), root, helperModule),
      );
    },
    // By now every entry has joined, and one of them may have mended what a warning tells of.
    post(this: Pass, file: File) {
      for (const warning of this.warnings ?? []) {
        if (!isDue(warning, joinPeers(file, options), this)) continue;
        console.warn(`[keepctx] ${warning.code}: ${warning.message}`);
      }
    },
  };
  return plugin;
}

/** Babel makes one for each entry and file. */
interface Pass {
  warnings?: Warning[];
}

/** Where the helper is a path, Jest must be able to require it. */
function helperFor(id: string, { root, caller }: File["opts"]): string {
  const specifier = plainSpecifier(directoryOf(id, root));
  return caller?.supportsStaticESM ? specifier : specifier.replace(/\.js$/, ".cjs");
}
