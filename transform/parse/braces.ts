// Finds the brace that closes a block, many times faster than a parser. Only a parser can always
// tell a regular expression from a division, or JSX from a comparison, so this gives up unless the
// text just before leaves no doubt.

const KEYWORD =
  /\b(?:await|case|default|delete|do|else|extends|in|instanceof|new|of|return|throw|typeof|void|yield)/;

/** Looks back over one character, and only along its line, which a comment cannot have ended. */
const AFTER_OPERAND = new RegExp(
  String.raw`(?<=[\w$\]"'${"`"}][ \t]*.)(?<!${KEYWORD.source}[ \t]*.)`,
);
/** Not `!` alone, which ends an operand in TypeScript. */
const AFTER_OPERATOR = /(?<=(?:[(,=:[&|?{;]|=>)[ \t!]*.)/;

const PASSED_OVER = [
  /"[^"\\\n]*(?:\\(?:\r\n|[^])[^"\\\n]*)*"/.source,
  /'[^'\\\n]*(?:\\(?:\r\n|[^])[^'\\\n]*)*'/.source,
  /\/\/.*|\/\*[^]*?\*\//.source,
  String.raw`/(?!\*)${AFTER_OPERATOR.source}(?:[^\\/[\n]|\\.|\[(?:[^\\\]\n]|\\.)*\])+/`,
  String.raw`(?:/(?!\*)|<(?!!--))${AFTER_OPERAND.source}|<[<=]`,
];

/** The group holds a brace, a template's start, or a doubt. `-->` is a comment in a script. */
const TOKEN = new RegExp(`${PASSED_OVER.join("|")}|([{}\`"'/<]|-->)`, "g");

const TEMPLATE_TEXT = /[^`\\$]*(?:(?:\\[^]|\$(?!\{))[^`\\$]*)*(`|\$\{)/y;

/** In the stack of open braces, a template's `${`. */
const SUBSTITUTION = -1;

/** Gives a function from the offset of a `{` to that of its `}`, or to `undefined` when unsure. */
export function matchBraces(code: string): (open: number) => number | undefined {
  /** Inner braces are noted on the way, so that no text is scanned twice. */
  const closes = new Map<number, number | undefined>();

  function scan(start: number): void {
    const open = [start];
    TOKEN.lastIndex = start + 1;
    for (let match; open.length > 0 && (match = TOKEN.exec(code));) {
      const token = match[1];
      if (token === undefined) continue;
      if (token === "{") open.push(match.index);
      else if (token === "}" && open.at(-1) !== SUBSTITUTION) closes.set(open.pop()!, match.index);
      else if (token === "}" || token === "`") {
        if (token === "}") open.pop();
        TEMPLATE_TEXT.lastIndex = TOKEN.lastIndex;
        const end = TEMPLATE_TEXT.exec(code)?.[1];
        if (!end) break;
        if (end === "${") open.push(SUBSTITUTION);
        TOKEN.lastIndex = TEMPLATE_TEXT.lastIndex;
      } else break;
    }
    for (const unclosed of open) closes.set(unclosed, undefined);
  }

  return (open) => {
    if (!closes.has(open)) scan(open);
    return closes.get(open);
  };
}
