export const ASYNC_WORD = /\basync\b/;

/** What can follow `async` in a function's head. Prose and strings with the word rarely match. */
const AFTER_ASYNC = [
  // A bare `[` in a class is an error to Rust's engine, and Rolldown's fallback is many times slower.
  /\s*([(*</]|\[)/,
  /\s+function\b/,
  /(\s+[^\s(]|#|\.\d)[^\s(]*?\s*(=>|[(</])/,
  /\s*("([^"\\\n]|\\\r\n|\\[\s\S])*"|'([^'\\\n]|\\\r\n|\\[\s\S])*')\s*[(</]/,
];

export const ASYNC_FUNCTION = new RegExp(
  `\\basync(${AFTER_ASYNC.map((part) => part.source).join("|")})`,
);

/** Matches any of the names as a whole word. No lookaround: native bundlers run this too. */
export function wordsPattern(names: Iterable<string>): RegExp {
  const words = [...names].map((name) => {
    const edge = (character: string) => (/\w/.test(character) ? "\\b" : "");
    return edge(name[0]!) + name.replaceAll("$", "\\$") + edge(name.at(-1)!);
  });
  return new RegExp(words.join("|") || "\\b\\B");
}
