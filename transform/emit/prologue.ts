// Finds where a statement can go at the top of a module, with no parse.
import { skipTrivia } from "../parse/ast.js";
import { matchAt } from "../parse/offsets.js";

/** A byte-order mark and a hashbang. */
const HEADER = /^\uFEFF?(#!.*(\r\n|[^])?)?/;
const STRING = /"(?:[^"\\\r\n]|\\\r\n|\\[^])*"|'(?:[^'\\\r\n]|\\\r\n|\\[^])*'/y;
/** After a line break, these go on with the expression above. */
const CONTINUATION = /[([`,?=*/%<>&|^]|!=|\.(?!\d)|\+(?!\+)|-(?!-)|in(stanceof)?(?![\p{IDC}$])/uy;
const LINE_BREAK = /[\r\n\u2028\u2029]/;
/** In a script, `-->` starts a comment too, but only at the start of a line. */
const COMMENT = /\s*((?:\/\/|-->).*(\r\n|[^])?|\/\*[^]*?\*\/([ \t]*\r?\n)?)/y;
/** Tools read these only above the first statement. Other comments belong to the code below them. */
const PRAGMA =
  /@(jsx|flow|noflow|ts-(no)?check|refresh|bun\b|\w+-environment)|<(reference|amd)|^\s*-->/;

/** The end of the directive that comes next, if one does. */
function skipDirective(code: string, offset: number): number | undefined {
  const start = skipTrivia(code, offset);
  const text = matchAt(STRING, code, start)?.[0];
  if (!text) return undefined;
  const end = start + text.length;
  const next = skipTrivia(code, end);
  if (code[next] === ";") return next + 1;
  const endsLine = next === code.length || LINE_BREAK.test(code.slice(end, next));
  return endsLine && !matchAt(CONTINUATION, code, next) ? end : undefined;
}

export interface Top {
  /** Ahead of all code, but after a byte-order mark, a hashbang, directives and pragmas. */
  offset: number;
  /** What a statement there must start with. */
  separator: string;
  afterDirectives: number;
}

export function findTop(code: string): Top {
  let offset = HEADER.exec(code)![0].length;
  let separator = "";
  for (let end; (end = skipDirective(code, offset)); offset = end) {
    separator = code[end - 1] === ";" ? "" : ";";
  }
  const afterDirectives = offset;
  for (let end = offset, comment; (comment = matchAt(COMMENT, code, end)?.[0]);) {
    end += comment.length;
    if (PRAGMA.test(comment)) offset = end;
  }
  // A hashbang or a line comment may end the file with no line break.
  if (offset === code.length) separator = `\n${separator}`;
  return { offset, separator, afterDirectives };
}

/** How to put `statement` at the top, where a line may be added. */
export function afterPrologue(code: string, statement: string): { offset: number; text: string } {
  const { offset, separator } = findTop(code);
  // Rollup drops the comments on the line of an import, licences and annotations among them.
  const lineEnd = /[ \t]*\/[/*]/y;
  return { offset, text: separator + statement + (matchAt(lineEnd, code, offset) ? "\n" : "") };
}
