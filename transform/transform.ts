import type MagicString from "magic-string";
import { planFunctions } from "./analysis/functions.js";
import { Editor } from "./emit/editor.js";
import { createLocator, formatLocation, isStackOverflow, tooDeep } from "./errors.js";
import { transformError, UNNAMED_FILE, type Location } from "./errors.js";
import { EXEMPTION_MARK, findExempt, isFileExempt } from "./targets/exemptions.js";
import { CONTEXT_METHOD, mayHaveContextCall } from "./targets/context-calls.js";
import { anyOf, ASYNC_WORD, NAMED_CONTEXT_CALL, RUNTIME_IMPORT } from "./targets/filter.js";
import { Helper } from "./emit/helper.js";
import type { Settings } from "./options.js";
import { walk } from "./parse/ast.js";
import type { Candidates } from "./parse/blanks.js";
import { parseOutline, type ParseJs } from "./parse/outline.js";
import type { Parsed } from "./parse/parsed.js";
import { rewriteFunction } from "./emit/function-rewriter.js";
import { findTargets, type Targets } from "./targets/targets.js";

/** What `transform` may be told about one file. */
export interface TransformOptions {
  /** Parse all of the code, even if `shouldTransform` finds no candidate in it. */
  force?: boolean;
  /** Named in errors. Its extension tells TypeScript, JSX and CommonJS apart. */
  filename?: string;
  /** The code is CommonJS unless it has module syntax, so it can `require` the helper. */
  commonJs?: boolean;
  /** Called for each wrapper that is given a function from outside the module. */
  onWarning?: (warning: TransformWarning) => void;
}

/** A wrapper was given a function that is not written in this file. */
export interface TransformWarning {
  code: "KEEPCTX_UNREACHABLE";
  message: string;
  loc: Location;
}

/** The rewritten code, and the edits from which to make its source map. */
export interface TransformResult {
  code: string;
  magicString: MagicString;
}

/** In characters. TypeScript's own bundle has about 9 million. */
const SIZE_LIMIT = 50_000_000;

/** They are passed in, so that a host can load acorn late, or lend a faster parser of its own. */
export interface Parsers {
  parse(code: string, filename?: string, withComments?: boolean): Parsed;
  parseJs: ParseJs;
}

export function shouldTransform(code: string, settings: Settings): boolean {
  if (typeof code !== "string") return false;
  return (
    (isAskedFor(code, settings) && ASYNC_WORD.test(code)) || mayHaveContextCall(code, settings)
  );
}

/** Whether the options select something in the code by name, or select everything. */
const isAskedFor = (code: string, { all, candidate, wrapperName }: Settings) =>
  (all ? candidate : wrapperName).test(code);

const IN_PACKAGE = /[\\/]node_modules[\\/]/;

export function transform(
  code: string,
  options: TransformOptions,
  settings: Settings,
  parsers: Parsers,
): TransformResult | undefined {
  const { force, filename, onWarning } = options;
  // Many packages have a `run` of their own, and to parse those would slow every build.
  if (settings.seeksContextCalls && IN_PACKAGE.test(filename ?? "") && !RUNTIME_IMPORT.test(code)) {
    settings = { ...settings, seeksContextCalls: false };
  }
  if (!force && !isAskedFor(code, settings)) {
    return transformContextCalls(code, options, settings, parsers);
  }
  // A wrapper with no async function in sight is just what a warning is for.
  if (!force && !onWarning && !ASYNC_WORD.test(code)) return undefined;
  if (code.length > SIZE_LIMIT) throw tooLarge(code, filename);

  const { result, unreachable } = parseAndRewrite(code, options, settings, parsers);
  const locate = createLocator(code, filename);
  for (const { node, wrapper } of unreachable) {
    onWarning?.(cannotReach(wrapper, locate(node.start)));
  }
  return result;
}

/** Any code may have a `run` or a `call`, so code that cannot be read is left as it is. */
function transformContextCalls(
  code: string,
  options: TransformOptions,
  settings: Settings,
  parsers: Parsers,
): TransformResult | undefined {
  if (code.length > SIZE_LIMIT || !mayHaveContextCall(code, settings)) return undefined;
  // A file with no sign of a context may be any package's, where the helper cannot be resolved.
  if (!NAMED_CONTEXT_CALL.test(code) && !RUNTIME_IMPORT.test(code)) {
    settings = { ...settings, importers: "none" };
  }
  try {
    return parseAndRewrite(code, options, settings, parsers).result;
  } catch (error) {
    if (error instanceof SyntaxError || error instanceof RangeError) return undefined;
    throw error;
  }
}

function parseAndRewrite(
  code: string,
  options: TransformOptions,
  settings: Settings,
  parsers: Parsers,
) {
  // Settled once, since each later step would search the text again.
  settings = { ...settings, seeksContextCalls: mayHaveContextCall(code, settings) };
  const { force, filename } = options;
  const needsComments = code.includes(EXEMPTION_MARK);
  if (!force && !needsComments && !settings.spare) {
    try {
      const outline = parseOutline(code, filename, candidatesOf(settings), parsers.parseJs);
      return rewriteParsed(code, outline, options, settings);
    } catch {
      // The fast path is unsure. If the fault is the code's, the full parse reports it.
    }
  }
  try {
    return rewriteParsed(code, parsers.parse(code, filename, needsComments), options, settings);
  } catch (error) {
    throw error instanceof RangeError && isStackOverflow(error) ? tooDeep(filename) : error;
  }
}

/** Not a property or a variable of that name. */
const ASYNC_KEYWORD = /\basync\b(?![:,;)]|\.\D)/;

function candidatesOf(settings: Settings): Candidates {
  if (settings.all) return { word: ASYNC_KEYWORD, isKeyword: true, lastBracket: "}" };
  const methods = settings.seeksContextCalls ? [CONTEXT_METHOD] : [];
  return { word: anyOf([settings.wrapperName, ...methods]), lastBracket: ")" };
}

function rewriteParsed(
  code: string,
  parsed: Parsed,
  options: TransformOptions,
  settings: Settings,
): { result?: TransformResult; unreachable: Targets["unreachable"] } {
  if (isFileExempt(parsed)) return { unreachable: [] };
  const exempt = findExempt(code, parsed);
  const targets = findTargets(code, parsed, settings);
  for (const node of settings.spare?.(code, parsed.program, targets.roots, exempt) ?? []) {
    walk(node, { enter: (inner) => void exempt.add(inner) });
  }
  const unreachable = targets.unreachable.filter(({ node }) => !exempt.has(node));

  const { plans, wasRewritten } = planFunctions(
    code,
    parsed,
    targets.roots,
    exempt,
    settings.mayBeBundled,
  );
  const flagged = targets.flagged.filter((last) => !exempt.has(last));
  // An earlier pass with other options may have done the rewriting, and left the flag to this one.
  if (plans.length === 0 && !(wasRewritten && flagged.length > 0)) return { unreachable };

  const editor = new Editor(code, parsed);
  const helper = new Helper(editor, parsed, settings, options, targets.wrapped);
  for (const plan of plans) rewriteFunction(editor, helper, plan);
  for (const last of flagged) editor.insert(last.end, ",1");
  helper.declare();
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
