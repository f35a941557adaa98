// The work on one module, which the plugin and the loader share.
import type { SourceMap } from "magic-string";
import {
  hasLoweredTarget,
  LOWERED,
  resolveOptions,
  transform,
  type ParseJs,
  type Settings,
  type Transformer,
  type TransformWarning,
} from "../../transform/internal.js";
import { acorn } from "./acorn.js";
import { hideFromCoverage } from "./coverage.js";
import { directoryOf, fileOf, isDependency, kindOf } from "./files.js";
import { transformerOptions, type LoaderOptions } from "../options.js";
import { withHelper } from "../importers.js";
import type { Peers, Warning } from "./peers.js";
import { isSelected } from "./selection.js";
import { findDroppedMark } from "./source.js";
import { placeWarnings } from "./unreachable.js";
import { inVoice, LIBRARY, speakAs } from "../voice.js";

/** What differs between bundlers. */
export interface Host {
  root: string;
  /** The specifier by which a file in `dir` imports the runtime. None, where it is always loaded. */
  helperFrom(dir: string): string | undefined;
  /** Whether the build is known to write no source map. */
  dropsMaps?: boolean;
  /** Whether test coverage may be taken from the output and its map. */
  isMeasured?: boolean;
  /** Whether each module is known to run as it is given. */
  bundlesNothing?: boolean;
  peers?: Peers;
  /** For a host in which a tool that cannot read rewritten code comes later. */
  spare?: Settings["spare"];
  /** In a build for several platforms, tells from a hook's `this` and last argument. */
  isBrowser?(context: object, hookOptions?: object): boolean;
}

export type { Warning };

/** @param parseJs The bundler's own parser, if it gives the tree that acorn does. */
export type TransformModule = (
  code: string,
  id: string,
  warn: (warning: Warning) => void,
  parseJs?: ParseJs,
) => { code: string; map: SourceMap | undefined } | undefined;

/** @param mayHaveLostMarks Whether a compiler may have dropped a module's exempting comments. */
export function createModuleTransform(
  options: LoaderOptions,
  host: Host,
  mayHaveLostMarks?: (id: string) => boolean,
): TransformModule {
  const common = resolveOptions(transformerOptions(options));

  const transformModule: TransformModule = (code, id, warn, parseJs = acorn.parseJs) => {
    const isCandidate = common.candidate.test(code);
    const mayBeLowered = (isCandidate || common.all) && !isDependency(id) && LOWERED.test(code);
    if (!(isCandidate || mayBeLowered) || !isSelected(id, options, host.root, warn))
      return undefined;
    const droppedMark = mayHaveLostMarks?.(id) ? findDroppedMark(id, code) : undefined;
    if (droppedMark === "file") return undefined;
    if (mayBeLowered && isLowered(code, id, common)) warn(lowered(id));

    const dir = directoryOf(id, host.root);
    const helperModule = options[LIBRARY]
      ? undefined
      : (options.helperModule ?? host.helperFrom(dir));
    const settings = withHelper(common, dir, host.root, helperModule);
    const ofHost = { spare: host.spare, mayBeBundled: !host.bundlesNothing };
    const run: Transformer["transform"] = (text, options = {}) =>
      transform(text, options, { ...settings, ...ofHost }, { ...acorn, parseJs });
    const warnings: TransformWarning[] = [];
    let result;
    try {
      result = run(code, {
        filename: id,
        onWarning: isDependency(id) ? undefined : (warning) => warnings.push(warning),
      });
    } catch (error) {
      if (kindOf(id) === "other" && error instanceof SyntaxError) return undefined;
      throw error;
    }

    for (const warning of placeWarnings(warnings, code, id, run)) warn(warning);
    if (!result) return undefined;
    if (droppedMark && !isDependency(id)) warn(commentDropped(id));
    if (options.sourcemap === false || host.dropsMaps) return { code: result.code, map: undefined };
    if (host.isMeasured && !isDependency(id)) return hideFromCoverage(result.magicString, id);
    const map = result.magicString.generateMap({ source: id, includeContent: true, hires: true });
    return { code: result.code, map };
  };

  return (code, id, warn, parseJs) =>
    speakAs(options, () =>
      transformModule(code, id, (warning) => warn(inVoice(warning, options)), parseJs),
    );
}

function isLowered(code: string, id: string, settings: Settings): boolean {
  // Lowered code waits with `then`, which the polyfill follows.
  if (/["'](keepctx|unctx)\/polyfill["']/.test(code)) return false;
  try {
    return hasLoweredTarget(code, acorn.parse(code, id, true), settings);
  } catch (error) {
    if (error instanceof SyntaxError) return false;
    throw error;
  }
}

const lowered = (id: string): Warning => ({
  code: "KEEPCTX_LOWERED",
  message:
    `${fileOf(id)}: a compiler lowered an async function before the plugin saw it, so it loses context after an await. ` +
    `Give that compiler a target of ES2018 or later, or run the plugin ahead of it. In a browser, polyfill: true also works.`,
});

const commentDropped = (id: string): Warning => ({
  code: "KEEPCTX_COMMENT_DROPPED",
  message:
    `${fileOf(id)}: a compiler removed a keepctx-ignore comment, so its function was transformed. ` +
    `Make the compiler keep comments, or move the function to a file marked keepctx-ignore-file.`,
});
