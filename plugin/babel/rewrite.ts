// Prints a file's tree, transforms that text, and puts the result back as a tree.
import type MagicString from "magic-string";
import {
  hasLoweredTarget,
  LOWERED,
  transform,
  type Settings,
  type TransformOptions,
} from "../../transform/internal.js";
import { acorn } from "../module/acorn.js";
import { isDependency } from "../module/files.js";
import type { Warning } from "../module/peers.js";
import { warningsInSource } from "../module/source.js";
import type { Babel, File } from "./api.js";
import { allowInMocks, placeForMetro } from "./callers.js";
import { restoreOrigins } from "./origins.js";
import { parse, parseAsEstree, print } from "./text.js";

export function rewriteFile(
  babel: Babel,
  file: File,
  filename: string,
  settings: Settings,
): Warning[] {
  const parsers = { ...acorn, parse: (code: string) => parseAsEstree(babel, file, code) };
  // Forced, since the fast path does not know the config's syntax.
  const run = (code: string, options?: TransformOptions) =>
    transform(code, { ...options, filename, force: true }, settings, parsers);

  const code = print(babel, file);
  const unreachable: Warning[] = [];
  const result = run(code, { onWarning: (warning) => unreachable.push(warning) });
  if (result) replaceProgram(babel, file, result.magicString);
  if (isDependency(filename)) return [];

  const isLowered = LOWERED.test(code) && hasLoweredTarget(code, parsers.parse(code), settings);
  return [
    ...((unreachable.length > 0 && warningsInSource(filename, run)) || unreachable),
    ...(isLowered ? [lowered(filename)] : []),
  ];
}

function replaceProgram(babel: Babel, file: File, edits: MagicString): void {
  const { program } = file.ast;
  const printed = parse(babel, file, edits.original).program;
  const rewritten = parse(babel, file, edits.toString()).program;
  const inserted = restoreOrigins(babel, program, printed, rewritten, edits);
  // Every node is new, so nothing that Babel has cached about the old ones applies.
  Object.assign(program, { body: rewritten.body, directives: rewritten.directives });
  if (/\bjest\b/.test(edits.original)) allowInMocks(inserted);
  if (file.opts.caller?.name === "metro") placeForMetro(babel, program);
  file.scope.crawl();
}

const lowered = (filename: string): Warning => ({
  code: "KEEPCTX_LOWERED",
  message:
    `${filename}: an async function was lowered before Babel got the file, so it loses context after an await. ` +
    `Give the compiler that runs first, such as ts-jest's TypeScript, a target of ES2018 or later.`,
});
