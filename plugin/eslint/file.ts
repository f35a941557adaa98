// Tells where the linted text lies in its file. oxlint shows a rule only the inside of one
// `<script>`, and an ESLint processor only one block. Both move a report, but not its message.
import { readFileSync } from "node:fs";
import type { RuleContext } from "./linter.js";

export interface LintedFile {
  text: string;
  /** Where the linted text starts. */
  offset: number;
}

/** Text that is linted with no file has no extension. */
export const isScript = (filename: string): boolean => /(\.[cm]?[jt]sx?|^<\w+>)$/.test(filename);

/** Gives nothing for a part that cannot be placed, as in a file with unsaved changes. */
export function findFile({ sourceCode, physicalFilename }: RuleContext): LintedFile | undefined {
  const part = sourceCode.text;
  if (isScript(physicalFilename) || part.includes("</script>")) return { text: part, offset: 0 };
  let text;
  try {
    text = readFileSync(physicalFilename, "utf8");
  } catch {
    return undefined;
  }
  const offset = text.indexOf(part);
  return offset >= 0 && !text.includes(part, offset + 1) ? { text, offset } : undefined;
}

export const linesAhead = ({ text, offset }: LintedFile): number =>
  text.slice(0, offset).split(/\r\n?|\n/).length - 1;
