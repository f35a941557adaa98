// The tests of text that spare most modules a parse. Native bundlers run them too, so none of them
// looks ahead or behind.

export const ASYNC_WORD = /\basync\b/;

/** What can follow `async` in a function's head. Prose and strings with the word rarely match. */
const AFTER_ASYNC = [
  // A bare `[` in a class is an error to Rust's engine, and Rolldown's fallback is many times slower.
  /\s*([(*</]|\[)/,
  /\s+function\b/,
  /(\s+[^\s(]|#|\.\d)[^\s(]*?\s*(=>|[(</])/,
  /\s*("([^"\\\n]|\\\r\n|\\[\s\S])*"|'([^'\\\n]|\\\r\n|\\[\s\S])*')\s*[(</]/,
];

export const ASYNC_FUNCTION = new RegExp(`\\basync(${anyOf(AFTER_ASYNC).source})`);

export const NAMED_CONTEXT_CALL = /(ctx|Ctx|context|Context)[?!]?\.(run|call)\b/;

/** The names `run` and `call` alone would match most modules. */
const CONTEXT_CALL_SIGNS = [
  // `run(value, async` and `call(value, async`. The bound keeps the search linear.
  /\b(run|call)\s*[(<?)][^;]{0,300}?,([\s(]|\/\/[^\n]{0,200}\n)*async\b/,
  // `.run(value,`, but neither `.run(id)` nor `.run(() =>`.
  /\.run(<|\(\s*[^\s()][^(),]*[(,])/,
  // `.call(value, () =>`. What an ordinary `call` is given there nearly always has parameters.
  /\.call\([^;]{0,100}?,\s*\(\)\s*=>/,
  NAMED_CONTEXT_CALL,
];

export const CONTEXT_CALL = anyOf(CONTEXT_CALL_SIGNS);

/** A module that makes a context may give it any name. */
export const RUNTIME_IMPORT = /["'](keepctx|unctx)["']/;

export function anyOf(patterns: RegExp[]): RegExp {
  return new RegExp(patterns.map(({ source }) => source).join("|"));
}

/** Matches any of the names as a whole word. */
export function wordsPattern(names: Iterable<string>): RegExp {
  const words = [...names].map((name) => {
    const edge = (character: string) => (/\w/.test(character) ? "\\b" : "");
    return edge(name[0]!) + name.replaceAll("$", "\\$") + edge(name.at(-1)!);
  });
  return new RegExp(words.join("|") || "\\b\\B");
}
