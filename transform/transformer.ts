import type MagicString from "magic-string";
import { Editor } from "./emit/editor.js";
import {
  formatLocation,
  createLocator,
  isStackOverflow,
  tooDeep,
  transformError,
} from "./errors.js";
import { UNNAMED_FILE, type Location } from "./errors.js";
import { EXEMPTION_MARK, findExempt, isFileExempt } from "./targets/exemptions.js";
import { ASYNC_WORD, candidatePattern } from "./targets/filter.js";
import { importHelper } from "./emit/helper-import.js";
import { refuseOption, type Settings } from "./options.js";
import { parse, parseLazily, type Parsed } from "./parse/parse.js";
import { rewrite } from "./emit/rewrite.js";
import { findTargets, type Targets } from "./targets/targets.js";

export interface TransformOptions {
  /** Parse all of the code, even if `shouldTransform` finds no candidate in it. */
  force?: boolean;
  /** Named in errors. Its extension tells TypeScript, JSX and CommonJS apart. */
  filename?: string;
  /** Take code with neither module syntax nor `require` for CommonJS, as its package says. */
  commonJs?: boolean;
  /** Called for each wrapper that is given a function from outside the module. */
  onWarning?: (warning: TransformWarning) => void;
}

export interface TransformWarning {
  code: "KEEPCTX_UNREACHABLE";
  message: string;
  loc: Location;
}

export interface TransformResult {
  code: string;
  magicString: MagicString;
}

/** Every member works detached. */
export interface Transformer {
  /** Gives `undefined` when the code needs no change. */
  transform: (code: string, options?: TransformOptions) => TransformResult | undefined;
  /** Tells without parsing whether the code may need a change. */
  shouldTransform: (code: string) => boolean;
  filter: { code: RegExp };
}

/** In characters. TypeScript's own bundle has about 9 million. */
const SIZE_LIMIT = 50_000_000;

export function transformerFor(settings: Settings): Transformer {
  const candidate = candidatePattern(settings);
  const shouldTransform = (code: string) =>
    typeof code === "string" && candidate.test(code) && ASYNC_WORD.test(code);

  function transform(code: string, options: TransformOptions = {}) {
    if (typeof options !== "object" || !options) refuseOption("options", "an object", options);
    const { force, filename, onWarning } = options;
    if (typeof code !== "string") refuseOption("code", "a string", code);
    if (filename !== undefined && typeof filename !== "string") {
      refuseOption("filename", "a string", filename);
    }
    // A wrapper with no async function in sight is just what a warning is for.
    if (!force && !(onWarning ? candidate.test(code) : shouldTransform(code))) return undefined;
    if (code.length > SIZE_LIMIT) throw tooLarge(code, filename);
    const { result, unreachable } = rewriteModule(code, settings, options);
    const locate = createLocator(code, filename);
    for (const { node, wrapper } of unreachable)
      onWarning?.(cannotReach(wrapper, locate(node.start)));
    return result;
  }

  return { transform, shouldTransform, filter: { code: candidate } };
}

function rewriteModule(code: string, settings: Settings, options: TransformOptions) {
  const { force, filename } = options;
  const hasComments = code.includes(EXEMPTION_MARK);
  try {
    if (!force && !hasComments)
      return rewriteParsed(code, parseLazily(code, filename), settings, options);
  } catch {
    // The fast path is unsure. If the fault is the code's, the full parse reports it.
  }
  try {
    return rewriteParsed(code, parse(code, filename, hasComments), settings, options);
  } catch (error) {
    throw error instanceof RangeError && isStackOverflow(error) ? tooDeep(filename) : error;
  }
}

function rewriteParsed(
  code: string,
  parsed: Parsed,
  settings: Settings,
  { filename, commonJs }: TransformOptions,
): { result?: TransformResult; unreachable: Targets["unreachable"] } {
  if (isFileExempt(parsed)) return { unreachable: [] };
  const exempt = findExempt(code, parsed);
  const targets = findTargets(code, parsed.program, settings);
  const unreachable = targets.unreachable.filter(({ node }) => !exempt.has(node));

  const editor = new Editor(code);
  if (!rewrite(editor, targets.roots, exempt)) return { unreachable };
  for (const argument of targets.flagged)
    if (!exempt.has(argument)) editor.insert(argument.end, ",1");
  importHelper(editor, parsed, settings, filename, commonJs);
  return { result: { code: editor.text.toString(), magicString: editor.text }, unreachable };
}

const tooLarge = (code: string, filename = UNNAMED_FILE) =>
  transformError(
    "KEEPCTX_TOO_LARGE",
    `${filename} has ${code.length} characters, past the size limit of ${SIZE_LIMIT}. Split the file, or exclude it.`,
  );

const cannotReach = (wrapper: string, loc: Location): TransformWarning => ({
  code: "KEEPCTX_UNREACHABLE",
  message:
    `${formatLocation(loc)}: ${wrapper} is given a function that is not written in this module, ` +
    `so it may lose context after an await. Wrap it where it is written, or set asyncFunctions: "all".`,
  loc,
});
