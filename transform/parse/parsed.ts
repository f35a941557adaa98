// What a parse gives. Nothing here loads a parser.
import type { Comment, Program } from "acorn";
import type { Range } from "./ast.js";

export interface Parsed {
  program: Program;
  comments: Comment[];
  /** False when the code is only valid as a script, or is one by its file name. */
  isModule: boolean;
  /** On the fast path, throws unless the tree is whole in `range`. With no range, it always does. */
  demand?(range?: Range): void;
}

export const extensionOf = (filename = ""): string | undefined =>
  /\.([cm]?[jt]sx?)(?:$|\?)/.exec(filename)?.[1];

export const isScriptName = (filename?: string): boolean => extensionOf(filename) === "cjs";
