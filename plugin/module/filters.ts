// Finds the filters that cannot do what they say. One that merely matches no file of this build is
// no fault: a config may serve several builds, and list folders that are optional.
import { join } from "node:path";
import { inspect } from "node:util";
import type { LoaderOptions, Patterns } from "../options.js";
import { toPosix } from "./files.js";
import { isMatch, leadNowhere, startOf } from "./patterns.js";
import type { Warning } from "./warning.js";

/** `/^src\//` and `/^\.\/src/`, but no alternatives. A module's id is a whole path. */
export const expectsRelativePath = (pattern: unknown): boolean =>
  pattern instanceof RegExp && /^\^(?:\w[\w-]*(?![\w:-])|\\\.|\.\\\/)[^|]*$/.test(pattern.source);

const show = (patterns: Patterns) =>
  [patterns].flat().some((each) => each instanceof RegExp)
    ? inspect(patterns, { breakLength: Infinity })
    : JSON.stringify(patterns);

/** @param name The option that `include` came from. */
export function findFilterFaults(
  { include, exclude }: LoaderOptions,
  root: string,
  name: string,
): Warning[] {
  const neverMatching = (option: string, patterns: Patterns = []) =>
    [patterns]
      .flat()
      .filter(expectsRelativePath)
      .map((pattern) => ({
        code: option === "exclude" ? "KEEPCTX_NOTHING_EXCLUDED" : "KEEPCTX_NOTHING_INCLUDED",
        message:
          `${option}: ${pattern} can match no file, since it is tested on whole paths such as ${toPosix(root)}/…. ` +
          `Take the ^ out, or write a glob.`,
      }));
  const faults = [...neverMatching(name, include), ...neverMatching("exclude", exclude)];
  const selectsNothing = (message: string) =>
    faults.push({ code: "KEEPCTX_NOTHING_INCLUDED", message });

  if (include && leadNowhere(include, root)) {
    selectsNothing(
      `${name}: ${show(include)} names no file or folder, so it selects nothing. ` +
        `Correct it: a relative pattern starts at ${root}.`,
    );
  } else if (exclude && excludesAll(exclude, include ?? root, root)) {
    selectsNothing(
      `exclude: ${show(exclude)} covers all of ${include ? `${name}: ${show(include)}` : root}, so nothing there is transformed. ` +
        `Narrow it: exclude wins, and a regular expression or a leading ** also sees the folders above the project.`,
    );
  }
  return faults;
}

/** Whether a pattern may match a made-up name, and still not match every name. */
const isNegative = (pattern: string | RegExp) => /!|\[\^/.test(String(pattern));

/** A pattern that matches names which no one would give a file covers their whole folder. */
function excludesAll(exclude: Patterns, include: Patterns, root: string): boolean {
  const excluded = [exclude].flat();
  if (excluded.some(isNegative)) return false;
  const covers = (folder: string) =>
    ["\u0001", "\u0001/\u0001.\u0001"].every((path) =>
      isMatch(toPosix(join(folder, path)), exclude, root),
    );
  return [include].flat().every((pattern) => {
    const start = startOf(pattern, root);
    const isListed = excluded.some((each) => String(each) === String(pattern));
    return isListed || (start !== undefined && covers(start));
  });
}
