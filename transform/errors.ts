import { countBelow } from "./parse/offsets.js";

/** Codes are stable, and each is listed in docs/troubleshooting.md. */
export type ErrorCode =
  "KEEPCTX_BAD_OPTION" | "KEEPCTX_SYNTAX" | "KEEPCTX_TOO_DEEP" | "KEEPCTX_TOO_LARGE";

/** A place in a file. The line counts from 1 and the column from 0, as bundlers expect. */
export interface Location {
  file: string;
  line: number;
  column: number;
}

export interface TransformError extends Error {
  code: ErrorCode;
  loc?: Location;
}

export const UNNAMED_FILE = "<input>";

/** Finds the lines once, and only if a place is asked for. */
export function createLocator(code: string, file = UNNAMED_FILE): (offset: number) => Location {
  let starts: number[] | undefined;
  return (offset) => {
    starts ??= Array.from(code.matchAll(LINE), (match) => match.index);
    const line = countBelow(starts, offset + 1);
    return { file, line, column: offset - starts[line - 1]! };
  };
}

const LINE = /^.*(\r\n|[^])?/gm;

/** As editors write it, with the column from 1. */
export const formatLocation = ({ file, line, column }: Location): string =>
  `${file}:${line}:${column + 1}`;

export function transformError(code: ErrorCode, message: string, loc?: Location): TransformError {
  const Class = { KEEPCTX_BAD_OPTION: TypeError, KEEPCTX_SYNTAX: SyntaxError }[code as string];
  const place = loc ? `${formatLocation(loc)}: ` : "";
  return Object.assign(new (Class ?? RangeError)(`[keepctx] ${place}${message}`), { code, loc });
}

export const tooDeep = (file = UNNAMED_FILE): TransformError =>
  transformError(
    "KEEPCTX_TOO_DEEP",
    `${file} is past the nesting limit. Split its most deeply nested part, or exclude the file.`,
  );

/** Firefox calls it "too much recursion". */
export const isStackOverflow = (error: unknown): boolean =>
  error instanceof Error && /call stack|stack overflow|recursion/i.test(error.message);
