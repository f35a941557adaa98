// The transform as a Babel plugin.
import { LOWERED, resolveOptions, UNNAMED_FILE } from "../../transform/internal.js";
import { directoryOf } from "../module/files.js";
import { isDue, joinPeers, type Warning } from "../module/peers.js";
import { isSelected } from "../module/selection.js";
import { checkOptions, LOADER_CHECKS, transformerOptions, type LoaderOptions } from "../options.js";
import { withHelper } from "../importers.js";
import { plainSpecifier } from "../runtime.js";
import { LIBRARY, speakAs, speakerOf } from "../voice.js";
import type { Babel, File, Node } from "./api.js";
import { showToCaches } from "./cache-key.js";
import { findExemptions } from "./exemptions.js";
import { rewriteFile } from "./rewrite.js";
import { awaitTurn, type Turn } from "./turn.js";

export type { LoaderOptions as KeepctxBabelOptions };

export default keepctxBabel;

/**
 * Keeps context across `await` in Babel 7 and 8, and so in Jest and Metro. It may stand anywhere
 * among the plugins and presets.
 *
 * @param api What Babel passes to a plugin.
 * @example
 * // babel.config.js
 * module.exports = { plugins: [["keepctx/babel", { asyncFunctions: "all" }]] };
 */
export function keepctxBabel(
  api: object,
  options: LoaderOptions = {},
): { name: string; visitor: object } {
  checkOptions(options, LOADER_CHECKS);
  const babel = api as Babel;
  const common = resolveOptions(transformerOptions(options));
  const hints = common.all ? [common.candidate, LOWERED, /\basync do\b/] : [common.candidate];
  const needsLook = (code: string) => !code || hints.some((hint) => hint.test(code));

  const plugin = {
    name: speakerOf(options),
    pre(this: Pass, file: File) {
      joinPeers(file, options, file.opts.root);
      const { filename, root, caller } = file.opts;
      const id = filename ?? UNNAMED_FILE;
      const warn = (...more: Warning[]) => (this.warnings ??= []).push(...more);
      if (!needsLook(file.code) || !isSelected(id, options, root, warn)) return;

      const dir = directoryOf(id, root);
      const helperModule = options[LIBRARY]
        ? undefined
        : (options.helperModule ?? helperFrom(dir, caller));
      const mayBeBundled = caller?.name !== "babel-jest";
      const settings = withHelper({ ...common, mayBeBundled }, dir, root, helperModule);
      const exemptions = findExemptions(babel, file.ast);
      this.turn = awaitTurn(file, () => {
        const { isChanged, warnings } = speakAs(options, () =>
          rewriteFile(babel, file, id, settings, exemptions),
        );
        warn(...warnings);
        return isChanged;
      });
    },
    visitor: {
      Directive({ parent }: { parent: Node }, pass: Pass) {
        if (parent.type === "Program") pass.turn?.take("directive");
      },
    },
    post(this: Pass, file: File) {
      this.turn?.take("post");
      // By now every entry has joined, and one of them may have mended what a warning tells of.
      for (const warning of this.warnings ?? []) {
        if (!isDue(warning, joinPeers(file, options, file.opts.root), this)) continue;
        console.warn(`[${speakerOf(options)}] ${warning.code}: ${warning.message}`);
      }
    },
  };
  return plugin;
}

showToCaches(keepctxBabel);

/** Babel makes one for each entry and file. */
interface Pass {
  turn?: Turn;
  warnings?: Warning[];
}

/** Where the helper is a path, Jest must be able to require it. */
function helperFrom(dir: string, caller: File["opts"]["caller"]): string {
  const specifier = plainSpecifier(dir);
  return caller?.supportsStaticESM ? specifier : specifier.replace(/\.js$/, ".cjs");
}
