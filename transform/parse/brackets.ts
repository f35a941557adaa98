// Finds a module's brackets, many times faster than a parser. Only a parser can always tell a
// regular expression from a division, or JSX from a comparison, so this gives up unless the token
// just before leaves no doubt.
import { countBelow, endOfMatch, matchAt } from "./offsets.js";

export interface BracketListener {
  /** `(`, `{`, or the `{` of a template's `${`. */
  open(offset: number): void;
  close(offset: number, isSubstitution: boolean): void;
  comment(start: number, end: number): void;
  /** A string, or a stretch of a template's text. */
  string?(start: number, end: number): void;
  /** A `<`, or a `>` that could end type arguments. */
  angle(offset: number): void;
}

const NOTABLE = /[(){}"'`/\\]|<(?![<=])(?<![^<]<<)|>(?<!=>)(?![ \t]*[\w$=>"'!+-])|-->/g;

const STRING = /"[^"\\\n]*(?:\\(?:\r\n|[^])[^"\\\n]*)*"|'[^'\\\n]*(?:\\(?:\r\n|[^])[^'\\\n]*)*'/y;
const COMMENT = /\/\/.*|\/\*[^]*?\*\//y;
const REGEX = /\/(?!\*)(?:[^\\/[\n]|\\.|\[(?:[^\\\]\n]|\\.)*\])+\//y;
const TEMPLATE_TEXT = /.[^`\\$]*(?:(?:\\[^]|\$(?!\{))[^`\\$]*)*(?:`|\$\{)/y;

// These look back from the end of a token.
const OPERATOR = /(?<=^|[(,=:[&|?{;*%^~]|=>|[^+]\+|[^-]-)/y;
const OPERAND = /(?<=[\w$\])"'`])/y;
const KEYWORD =
  /(?<=(?<![\w$#])(case|default|delete|do|else|extends|in|instanceof|new|return|throw|typeof|void|await|of|yield|for|if|while|with))/y;
/** These may also be variables. */
const CONTEXTUAL = /^(await|of|yield)$/;

/** Tells whether it got to the end with no doubt. */
export function scanBrackets(code: string, listener: BracketListener): boolean {
  /** The offsets of the open brackets, and -1 for a template's. */
  const open: number[] = [];
  const commentStarts: number[] = [];
  const commentEnds: number[] = [];
  let lastOpened = 0;

  function endOfTokenBefore(offset: number): number {
    for (let comment = countBelow(commentEnds, offset + 1) - 1; ;) {
      if (comment >= 0 && commentEnds[comment] === offset) offset = commentStarts[comment--]!;
      else if (/\s/.test(code[offset - 1] ?? "")) offset--;
      else return offset;
    }
  }

  /** Whether a value starts at `offset`, rather than an operator. `undefined` is a doubt. */
  function startsValue(offset: number): boolean | undefined {
    const end = endOfTokenBefore(offset);
    if (matchAt(OPERATOR, code, end)) return true;
    // In TypeScript this also ends an operand.
    if (code[end - 1] === "!") return startsValue(end - 1) || undefined;
    // `if (a) /b/` is like `else /b/`.
    const wordEnd = code[end - 1] === ")" ? endOfTokenBefore(lastOpened) : end;
    const word = matchAt(KEYWORD, code, wordEnd)?.[1];
    if (word && (wordEnd === end || /^(await|for|if|while|with)$/.test(word))) {
      const start = wordEnd - word.length;
      // It may be a member, or the end of a longer name that is not all ASCII.
      const mayBeName =
        code[endOfTokenBefore(start) - 1] === "." || code.charCodeAt(start - 1) > 127;
      return mayBeName || CONTEXTUAL.test(word) ? undefined : true;
    }
    const isOperand =
      matchAt(OPERAND, code, end) || (code[offset] === "<" && /[+-]/.test(code[end - 1]!));
    // A line break may have ended a declaration.
    return isOperand && /^[ \t]*$/.test(code.slice(end, offset)) ? false : undefined;
  }

  function skipTemplateText(offset: number): number | undefined {
    const end = endOfMatch(TEMPLATE_TEXT, code, offset);
    if (end) listener.string?.(offset, end);
    if (end && code[end - 1] === "{") {
      open.push(-1);
      listener.open(end - 1);
    }
    return end;
  }

  /** Gives the offset from which to go on. */
  function read(offset: number): number | undefined {
    switch (code[offset]) {
      case "(":
      case "{":
        open.push(offset);
        listener.open(offset);
        return offset + 1;
      case ")":
      case "}":
        if (open.length === 0) return undefined;
        lastOpened = open.pop()!;
        listener.close(offset, lastOpened < 0);
        return lastOpened < 0 ? skipTemplateText(offset) : offset + 1;
      case "`":
        return skipTemplateText(offset);
      case '"':
      case "'": {
        const end = endOfMatch(STRING, code, offset);
        if (end) listener.string?.(offset, end);
        return end;
      }
      case "/": {
        const end = endOfMatch(COMMENT, code, offset);
        if (end) {
          commentStarts.push(offset);
          commentEnds.push(end);
          listener.comment(offset, end);
          return end;
        }
        const isRegex = startsValue(offset);
        if (isRegex) return endOfMatch(REGEX, code, offset);
        return isRegex === false && code[offset + 1] !== "*" ? offset + 1 : undefined;
      }
      // `<!--` and `-->` are comments in a script.
      case "<":
        if (startsValue(offset) !== false || code.startsWith("<!--", offset)) return undefined;
        listener.angle(offset);
        return offset + 1;
      case ">":
        if (code.endsWith("--", offset) && startsValue(offset - 2) !== false) return undefined;
        listener.angle(offset);
        return offset + 1;
      default:
        // A name with an escape.
        return undefined;
    }
  }

  let offset: number | undefined = /^#!.*/.exec(code)?.[0].length ?? 0;
  for (let end; offset !== undefined && (end = endOfMatch(NOTABLE, code, offset));)
    offset = read(end - 1);
  return offset !== undefined && open.length === 0;
}
