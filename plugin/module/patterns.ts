// Matches files against `include` and `exclude`. Routers name folders `(shop)` and `[...rest]`, and
// Windows separates with the escape character, so a string cannot just be read as a glob.
import { existsSync, realpathSync } from "node:fs";
import { isAbsolute, join, relative } from "node:path";
import picomatch from "picomatch";
import { toPosix } from "./files.js";
import type { Patterns } from "../options.js";

interface Matcher {
  (file: string): boolean;
  /** The file or folder that it starts from. */
  base?: string;
  isNegated?: boolean;
}

const GLOB_SYNTAX = /[*?()[\]{}|\\"]/;
const WILDCARD = /[*?\\]/;
/** No glob needs a group that has no alternatives and is not repeated. */
const PLAIN_PARENTHESES = /(?<![?*+@!\\])\(([^*?()[\]{}|\\]*)\)(?![?+])/g;
const NEGATION = /^!(?!\()/;

/** Kept by text, since a loader may be given a new copy of its options for each module. */
const matchers = new Map<string, Matcher>();

/** `file` has forward slashes. */
export function isMatch(file: string, patterns: Patterns, root: string): boolean {
  const { adding, negated } = sort(patterns, root);
  return adding.some((matches) => matches(file)) && negated.every((matches) => matches(file));
}

/** Whether each pattern that adds files starts from a path that is not there. */
export const leadNowhere = (patterns: Patterns, root: string): boolean =>
  sort(patterns, root).adding.every(({ base }) => base !== undefined && !existsSync(base));

/** The file or folder below which a pattern matches, if it has one. */
export const startOf = (pattern: string | RegExp, root: string): string | undefined =>
  matcherOf(pattern, root).base;

/** A negated pattern takes files away from the others. With no others, it adds all the rest. */
function sort(patterns: Patterns, root: string) {
  const all = [patterns].flat().map((pattern) => matcherOf(pattern, root));
  const plain = all.filter(({ isNegated }) => !isNegated);
  return { adding: plain[0] ? plain : all, negated: all.filter(({ isNegated }) => isNegated) };
}

function matcherOf(pattern: string | RegExp, root: string): Matcher {
  // Unlike `test`, `search` keeps no state in a global pattern.
  if (typeof pattern !== "string") return (file) => file.search(pattern) >= 0;
  const key = `${root}\0${pattern}`;
  if (!matchers.has(key)) matchers.set(key, compile(pattern, root));
  return matchers.get(key)!;
}

function compile(pattern: string, root: string): Matcher {
  if (NEGATION.test(pattern) && !existsSync(join(root, pattern.split(/[\\/]/)[0]!))) {
    const matches = compile(pattern.slice(1), root);
    return Object.assign((file: string) => !matches(file), { isNegated: true });
  }
  return compilePath(isWindowsPath(pattern) ? toPosix(pattern) : pattern, root);
}

/** No name starts with a closing bracket, and no glob needs to escape a letter. */
const isWindowsPath = (pattern: string) =>
  !/\\[)\]}]|\/\\/.test(pattern) && (process.platform === "win32" || /\\\w/.test(pattern));

/** The leading names that are plain, or that exist, are a path. Only the rest is a glob. */
function compilePath(pattern: string, root: string): Matcher {
  const names = pattern.split("/");
  if (pattern.startsWith("**")) return compileGlob(names);

  function pathOf(count: number) {
    const path = names.slice(0, count).join("/");
    if (!isAbsolute(pattern)) return join(root, path);
    // The root of a file system or a drive needs its slash.
    return count === 1 ? `${path}/` : path;
  }
  const startsGlob = (name: string, index: number) =>
    WILDCARD.test(name) || (GLOB_SYNTAX.test(name) && !existsSync(pathOf(index + 1)));
  const start = names.findIndex(startsGlob);
  const base = pathOf(start < 0 ? names.length : start);
  const matchesRest = start < 0 ? () => true : compileGlob(names.slice(start));

  function isSelectedFrom(folder: string, file: string) {
    const path = toPosix(relative(folder, file));
    const isOutside = /^\.\.(\/|$)/.test(path) || isAbsolute(path);
    // A glob with no folder ahead of it may reach past the root, as `!(dist)/**` does.
    return (start === 0 || !isOutside) && matchesRest(path);
  }
  // Most bundlers follow links before they name a module.
  const folders = [...new Set([base, existsSync(base) ? realpathSync(base) : base])];
  const matches = (file: string) => folders.some((folder) => isSelectedFrom(folder, file));
  return Object.assign(matches, { base });
}

/** A name such as `[id]` matches as a glob, and as itself. */
function compileGlob(names: string[]): Matcher {
  const globs = names
    .map(readingsOf)
    .reduce((heads, tails) => heads.flatMap((head) => tails.map((tail) => `${head}/${tail}`)));
  const withContents = (glob: string) =>
    glob.endsWith("*") ? [glob] : [glob, glob.replace(/\/?$/, "/**")];
  const matches = picomatch(globs.flatMap(withContents), { dot: true });
  return (path) => matches(path);
}

function readingsOf(name: string): string[] {
  const glob = name.replace(PLAIN_PARENTHESES, "\\($1\\)");
  const isAmbiguous = GLOB_SYNTAX.test(name.replace(PLAIN_PARENTHESES, "")) && !WILDCARD.test(name);
  // Half of a group that holds a slash is no name.
  const isWhole = name.split(/[([{]/).length === name.split(/[)\]}]/).length;
  return isAmbiguous && isWhole ? [glob, name.replace(/[()[\]{}|"+@!^$]/g, "\\$&")] : [glob];
}
