// Sketches a file's tree, transforms the sketch, and grafts the edits onto the tree.
import {
  formatLocation,
  hasLoweredTarget,
  LOWERED,
  transform,
  transformError,
  type Parsed,
  type Settings,
  type TransformWarning,
} from "../../transform/internal.js";
import { acorn } from "../module/acorn.js";
import { isDependency } from "../module/files.js";
import type { Warning } from "../module/peers.js";
import { warningsInSource } from "../module/source.js";
import type { Babel, File, Tree } from "./api.js";
import { allowInMocks, placeImport } from "./callers.js";
import type { Exemptions } from "./exemptions.js";
import { graft } from "./graft.js";
import { sketchOf, type Sketch } from "./sketch.js";

/** Edits the file's tree in place, and returns the warnings. */
export function rewriteFile(
  babel: Babel,
  file: File,
  filename: string,
  settings: Settings,
  exemptions: Exemptions,
): Warning[] {
  const { program } = file.ast;
  const { caller } = file.opts;
  const sketch = sketchOf(babel, program, exemptions);
  const parsed = parseAsEstree(babel, file, sketch.code);
  const unreachable: TransformWarning[] = [];
  const edits = transform(
    sketch.code,
    {
      filename,
      force: true,
      commonJs: settings.importers === "all" && caller?.supportsStaticESM === false,
      onWarning: (warning) => unreachable.push(warning),
    },
    settings,
    { ...acorn, parse: () => parsed },
  );

  if (edits) {
    const inserted = graft(babel, program, sketch, edits, parse(babel, file, edits.code).program);
    if (/\bjest\b/.test(sketch.code)) allowInMocks(inserted);
    if (caller?.name === "metro") placeImport(file, inserted);
    file.scope.crawl();
  }
  if (isDependency(filename)) return [];

  const inSource =
    file.inputMap &&
    unreachable.length > 0 &&
    warningsInSource(filename, (code, options = {}) => transform(code, options, settings, acorn));
  const isLowered = LOWERED.test(sketch.code) && hasLoweredTarget(sketch.code, parsed, settings);
  return [
    ...(inSource || unreachable.map((warning) => placeInFile(warning, sketch))),
    ...(isLowered ? [lowered(filename)] : []),
  ];
}

const NO_CONFIG = { configFile: false, babelrc: false, browserslistConfigFile: false };

/** With Babel's parser, since it can go on past an error: a sketch may declare a name twice. */
function parse(babel: Babel, { ast, opts }: File, code: string, plugins: unknown[] = []): Tree {
  const isEstree = plugins.length > 0;
  const parserOpts = {
    sourceType: ast.program.sourceType,
    plugins: [...plugins, "doExpressions", "explicitResourceManagement"],
    errorRecovery: true,
    allowImportExportEverywhere: true,
    allowReturnOutsideFunction: true,
    allowUndeclaredExports: true,
    allowAwaitOutsideFunction: opts.parserOpts.allowAwaitOutsideFunction,
    allowYieldOutsideFunction: opts.parserOpts.allowYieldOutsideFunction,
    createParenthesizedExpressions: isEstree,
    attachComment: !isEstree,
  };
  try {
    return babel.parseSync(code, { ...NO_CONFIG, highlightCode: false, parserOpts }) as Tree;
  } catch (error) {
    const [reason] = (error as Error).message.split("\n");
    throw transformError(
      "KEEPCTX_SYNTAX",
      `Babel's tree of this file holds syntax that the plugin cannot read (${reason}). Exclude the file.`,
    );
  }
}

/** Gives the tree that acorn would. */
function parseAsEstree(babel: Babel, file: File, code: string): Parsed {
  const { program, comments } = parse(babel, file, code, [["estree", { classFeatures: true }]]);
  return { program, comments, isModule: program.sourceType === "module" } as unknown as Parsed;
}

function placeInFile({ code, message, loc }: TransformWarning, sketch: Sketch): Warning {
  const start = sketch.originalAt(loc.column).node.loc?.start;
  const place = start ? formatLocation({ ...start, file: loc.file }) : loc.file;
  return { code, message: message.replace(formatLocation(loc), () => place) };
}

const lowered = (filename: string): Warning => ({
  code: "KEEPCTX_LOWERED",
  message:
    `${filename}: an async function was lowered before the plugin saw it, so it loses context after an await. ` +
    `Give the compiler that runs first, such as ts-jest's TypeScript, a target of ES2018 or later.`,
});
