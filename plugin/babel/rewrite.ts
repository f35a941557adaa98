// Sketches a file's tree, transforms the sketch, and grafts the edits onto the tree.
import {
  formatLocation,
  hasLoweredTarget,
  LOWERED,
  transform,
  type Settings,
  type TransformWarning,
} from "../../transform/internal.js";
import { acorn } from "../module/acorn.js";
import { isDependency } from "../module/files.js";
import type { Warning } from "../module/peers.js";
import { warningsInSource } from "../module/source.js";
import type { Babel, File } from "./api.js";
import { allowInMocks, placeImport } from "./callers.js";
import type { Exemptions } from "./exemptions.js";
import { graft } from "./graft.js";
import { parseForBabel, parseForTransform } from "./parse.js";
import { sketchOf, type Sketch } from "./sketch.js";

/** Edits the file's tree in place. */
export function rewriteFile(
  babel: Babel,
  file: File,
  filename: string,
  settings: Settings,
  exemptions: Exemptions,
): { isChanged: boolean; warnings: Warning[] } {
  const { program } = file.ast;
  const { caller } = file.opts;
  const sketch = sketchOf(babel, program, exemptions);
  const parsed = parseForTransform(babel, file, sketch.code);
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
    const inserted = graft(babel, program, sketch, edits, parseForBabel(babel, file, edits.code));
    if (/\bjest\b/.test(sketch.code)) allowInMocks(inserted);
    if (caller?.name === "metro") placeImport(file, inserted);
  }
  const isChanged = edits !== undefined;
  if (isDependency(filename)) return { isChanged, warnings: [] };

  const inSource =
    file.inputMap &&
    unreachable.length > 0 &&
    warningsInSource(filename, (code, options = {}) => transform(code, options, settings, acorn));
  const isLowered = LOWERED.test(sketch.code) && hasLoweredTarget(sketch.code, parsed, settings);
  const warnings = [
    ...(inSource || unreachable.map((warning) => placeInFile(warning, sketch))),
    ...(isLowered ? [lowered(filename)] : []),
  ];
  return { isChanged, warnings };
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
