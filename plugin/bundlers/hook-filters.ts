// unctx's two filters. The bundler applies them, so one that cannot work would never be noticed.
import { existsSync, statSync } from "node:fs";
import { types } from "node:util";
import { expectsRelativePath } from "../module/filters.js";
import { startOf } from "../module/patterns.js";
import type { Patterns, PluginOptions } from "../options.js";
import { refuseBuild } from "./refusal.js";

type Include = PluginOptions["transformInclude"];
type Filter = PluginOptions["transformFilter"];

const refusePromise = () =>
  refuseBuild(
    "transformInclude gives a promise, which would count as true for every file",
    "Make it return true or false at once",
  );

export function checkedInclude(include: Include): Include {
  if (!include) return undefined;
  if (types.isAsyncFunction(include)) refusePromise();
  return (id) => {
    const answer = include(id);
    return types.isPromise(answer) ? refusePromise() : answer;
  };
}

/** To a bundler, the name of a folder is no glob for the files in it. */
function isIdle(pattern: string | RegExp): boolean {
  if (typeof pattern !== "string") return expectsRelativePath(pattern);
  const start = startOf(pattern, process.cwd());
  if (start === undefined) return false;
  return !existsSync(start) || Boolean(statSync(pattern, { throwIfNoEntry: false })?.isDirectory());
}

/**
 * Takes the patterns for ids out of a filter, if they would keep every file from the plugin. It
 * reads them as `include` instead, and so comes to warn of them.
 */
export function takeIdlePatterns(filter: Filter): { filter: Filter; idle?: Patterns } {
  if (!filter || Array.isArray(filter) || !filter.id) return { filter };
  const { id } = filter;
  const isList = typeof id === "string" || id instanceof RegExp || Array.isArray(id);
  const { include = [], exclude } = isList ? { include: id, exclude: undefined } : id;
  const patterns = [include].flat();
  if (patterns.length === 0 || !patterns.every(isIdle)) return { filter };
  return { filter: { ...filter, id: exclude ? { exclude } : undefined }, idle: include };
}
