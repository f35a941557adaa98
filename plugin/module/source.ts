// A module as its author wrote it. The compilers that run first move lines and drop comments.
import { readFileSync } from "node:fs";
import {
  EXEMPTION_MARK,
  type Transformer,
  type TransformWarning,
} from "../../transform/internal.js";
import { fileOf, isPage, isVirtual, SCRIPT_EXTENSION } from "./files.js";

export function readSource(id: string): string | undefined {
  try {
    return isVirtual(id) ? undefined : readFileSync(fileOf(id), "utf8");
  } catch {
    return undefined;
  }
}

/** Tells which kind of exempting comment is in the source, and no longer in the code. */
export function findDroppedMark(id: string, code: string): "file" | "function" | undefined {
  // A page's comments may belong to its other scripts.
  const source = isPage(id) ? undefined : readSource(id);
  const isDropped = (mark: string) => source!.split(mark).length > code.split(mark).length;
  if (!source?.includes(EXEMPTION_MARK)) return undefined;
  if (isDropped(`${EXEMPTION_MARK}-file`)) return "file";
  return isDropped(EXEMPTION_MARK) ? "function" : undefined;
}

const SCRIPT_ELEMENT = /(?<=<script\b(?:"[^"]*"|'[^']*'|[^"'>])*>)([^]*?)(?=<\/script>)/;

/** Blanks the markup of a component or a page, so that its scripts keep their places. */
const scriptsIn = (markup: string) =>
  markup
    .split(SCRIPT_ELEMENT)
    .map((part, index) => (index % 2 === 1 ? part : part.replace(/./g, " ")))
    .join("");

/** The script that the author wrote, with each character in its place. */
export function readScript(id: string): string | undefined {
  const source = readSource(id);
  if (source === undefined || SCRIPT_EXTENSION.test(fileOf(id))) return source;
  const script = scriptsIn(source);
  return script.trim() === "" ? undefined : script;
}

/** Finds the warnings again in the source, since a bundler may keep no map to look them up in. */
export function warningsInSource(id: string, transform: Transformer["transform"]) {
  const script = readScript(id);
  if (script === undefined) return undefined;
  const warnings: TransformWarning[] = [];
  try {
    transform(script, { filename: fileOf(id), onWarning: (warning) => warnings.push(warning) });
    return warnings;
  } catch {
    // The source is in a language that only its compiler reads.
    return undefined;
  }
}
