// The work on one module, which the plugin and the loader share.
import type { SourceMap } from "magic-string";
import type { Transformer, TransformWarning } from "../../transform/index.js";
import { resolveOptions } from "../../transform/options.js";
import type { ParseJs } from "../../transform/parse/outline.js";
import { transform } from "../../transform/transform.js";
import { acorn } from "./acorn.js";
import { directoryOf, fileOf, isDependency, kindOf } from "./files.js";
import { transformerOptions, type LoaderOptions } from "../options.js";
import { findManifest } from "../packages.js";
import { isSelected } from "./selection.js";
import { findDroppedMark, warningsInSource } from "./source.js";

/** What differs between bundlers. */
export interface Host {
  root: string;
  /** The specifier by which a file in `dir` imports the runtime. */
  helperFrom(dir: string): string;
  /** Whether a file with no module syntax runs as CommonJS, which an import would end. */
  presumesCommonJs?: boolean;
  /** Whether the build is known to write no source map. */
  dropsMaps?: boolean;
}

export interface Warning {
  code: string;
  message: string;
}

/** @param parseJs The bundler's own parser, if it gives the tree that acorn does. */
export type TransformModule = (
  code: string,
  id: string,
  warn: (warning: Warning) => void,
  parseJs?: ParseJs,
) => { code: string; map: SourceMap | undefined } | undefined;

export function createModuleTransform(options: LoaderOptions, host: Host): TransformModule {
  const common = resolveOptions(transformerOptions(options));

  return (code, id, warn, parseJs = acorn.parseJs) => {
    if (!common.candidate.test(code) || !isSelected(id, options, host.root)) return undefined;
    const droppedMark = findDroppedMark(id, code);
    if (droppedMark === "file") return undefined;

    const dir = directoryOf(id, host.root);
    const settings = { ...common, helperModule: options.helperModule ?? host.helperFrom(dir) };
    const run: Transformer["transform"] = (text, options = {}) =>
      transform(text, options, settings, { ...acorn, parseJs });
    const warnings: TransformWarning[] = [];
    let result;
    try {
      result = run(code, {
        filename: id,
        commonJs: host.presumesCommonJs && isInCommonJsPackage(id, dir),
        onWarning: isDependency(id) ? undefined : (warning) => warnings.push(warning),
      });
    } catch (error) {
      if (kindOf(id) === "other" && error instanceof SyntaxError) return undefined;
      throw error;
    }

    if (warnings.length > 0) {
      // Without `loc`, which a bundler would take for a place in the compiled code.
      for (const { code, message } of warningsInSource(id, run) ?? warnings)
        warn({ code, message });
    }
    if (!result) return undefined;
    if (droppedMark && !isDependency(id)) warn(commentDropped(id));
    const map =
      options.sourcemap === false || host.dropsMaps
        ? undefined
        : result.magicString.generateMap({ source: id, includeContent: true, hires: true });
    return { code: result.code, map };
  };
}

/** An app often has no `type` and is made of modules all the same. */
function isInCommonJsPackage(id: string, dir: string): boolean {
  if (!fileOf(id).endsWith(".js")) return false;
  const type = findManifest(dir)?.type;
  return type === "commonjs" || (!type && isDependency(id));
}

const commentDropped = (id: string): Warning => ({
  code: "KEEPCTX_COMMENT_DROPPED",
  message:
    `${fileOf(id)}: a compiler removed a keepctx-ignore comment, so its function was transformed. ` +
    `Make the compiler keep comments, or move the function to a file marked keepctx-ignore-file.`,
});
