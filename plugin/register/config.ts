// Finds the options, which a preload has no other way to be given.
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { getEnvironmentData, setEnvironmentData } from "node:worker_threads";
import { transformError } from "../../transform/internal.js";
import { checkOptions, LOADER_CHECKS, type LoaderOptions } from "../options.js";
import type { Warn } from "./warn.js";

export interface Config {
  options: LoaderOptions;
  /** Where relative patterns start. */
  root: string;
}

const INHERITED = "keepctx.register";

/** A worker takes its parent's options, wherever the process has moved to since. */
export function findConfig(warn: Warn): Config {
  const inherited = getEnvironmentData(INHERITED) as Config | undefined;
  const config = inherited ?? readConfig(process.cwd(), warn);
  setEnvironmentData(INHERITED, config);
  return config;
}

/** The nearest package.json with a `keepctx` field counts, so a workspace can share its root's. */
function readConfig(start: string, warn: Warn): Config {
  const files = foldersFrom(start).map((folder) => join(folder, "package.json"));
  const readable = files.filter((file) => process.permission?.has("fs.read", file) ?? true);
  for (const file of readable) {
    const options = readOptions(file);
    if (options) return { options, root: dirname(file) };
  }
  if (readable.length === 0) {
    warn({
      code: "KEEPCTX_OPTIONS_UNREAD",
      message: `Node's permissions hide package.json, so the default options apply. Add --allow-fs-read=${files[0]}.`,
    });
  }
  return { options: {}, root: start };
}

const foldersFrom = (folder: string): string[] =>
  dirname(folder) === folder ? [folder] : [folder, ...foldersFrom(dirname(folder))];

function readOptions(file: string): LoaderOptions | undefined {
  const text = existsSync(file) ? readFileSync(file, "utf8") : "";
  // A broken manifest that says nothing to keepctx is not keepctx's to refuse.
  if (!text.includes('"keepctx"')) return undefined;
  try {
    const { keepctx: options } = JSON.parse(text.replace(/^\uFEFF/, ""));
    if (options !== undefined) checkOptions(options, LOADER_CHECKS);
    return options;
  } catch (error) {
    const reason = (error as Error).message.replace("[keepctx] ", "");
    const remedy =
      error instanceof SyntaxError ? "Make it valid JSON" : 'Correct its "keepctx" field';
    throw transformError("KEEPCTX_BAD_OPTION", `Cannot use ${file}. ${remedy}: ${reason}`);
  }
}
