import type { Parsed } from "./parsed.js";

const MARK = "sourceMappingURL=";
const MAP_COMMENT = /^\/[/*][#@] sourceMappingURL=(\S+?)(\s|\*\/|$)/;
/** With no quote in it, a last line cannot be the end of a string or a template. */
const PLAIN_LAST_LINE = /^\/\/[^"'`*]*$/;

/** The URL in a module's last source map comment. Text in a string is not one. */
export function findMapUrl(code: string, parse: () => Parsed): string | undefined {
  if (!code.includes(MARK)) return undefined;
  const urlIn = (comment: string) => MAP_COMMENT.exec(comment)?.[1];
  const text = code.trimEnd();
  const lastLine = text.slice(text.lastIndexOf("\n") + 1);
  if (PLAIN_LAST_LINE.test(lastLine) && urlIn(lastLine)) return urlIn(lastLine);
  const { comments } = parse();
  return comments.map(({ start, end }) => urlIn(code.slice(start, end))).findLast(Boolean);
}
