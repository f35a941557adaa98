import type MagicString from "magic-string";
import { Editor } from "./editor.js";
import {
  formatLocation,
  createLocator,
  isStackOverflow,
  tooDeep,
  transformError,
} from "./errors.js";
import { UNNAMED_FILE, type Location } from "./errors.js";
import { EXEMPTION_MARK, findExempt, isFileExempt } from "./exemptions.js";
import { ASYNC_WORD, candidatePattern } from "./filter.js";
import { importHelper } from "./helper-import.js";
import { refuseOption, type Settings } from "./options.js";
import { parse } from "./parse.js";
import { rewrite } from "./rewrite.js";
import { findTargets } from "./targets.js";

export interface TransformOptions {
  /** Parse the code even if `shouldTransform` finds no candidate in it. */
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
    try {
      return transformModule(code, settings, options);
    } catch (error) {
      throw error instanceof RangeError && isStackOverflow(error) ? tooDeep(filename) : error;
    }
  }

  return { transform, shouldTransform, filter: { code: candidate } };
}

function transformModule(
  code: string,
  settings: Settings,
  { filename, commonJs, onWarning }: TransformOptions,
): TransformResult | undefined {
  const parsed = parse(code, filename, code.includes(EXEMPTION_MARK));
  if (isFileExempt(parsed)) return undefined;
  const exempt = findExempt(code, parsed);
  const { roots, flagged, unreachable } = findTargets(code, parsed.program, settings);
  const locate = createLocator(code, filename);
  for (const { node, wrapper } of unreachable) {
    if (!exempt.has(node)) onWarning?.(cannotReach(wrapper, locate(node.start)));
  }

  const editor = new Editor(code);
  if (!rewrite(editor, roots, exempt)) return undefined;
  for (const argument of flagged) if (!exempt.has(argument)) editor.insert(argument.end, ",1");
  importHelper(editor, parsed, settings, filename, commonJs);
  return { code: editor.text.toString(), magicString: editor.text };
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
