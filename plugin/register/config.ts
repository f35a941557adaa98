// Finds the options, which a preload has no other way to be given.
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { transformError } from "../../transform/internal.js";
import { checkOptions, LOADER_CHECKS, type LoaderOptions } from "../options.js";

export interface Config {
  options: LoaderOptions;
  /** Where relative patterns start. */
  root: string;
}

/** The nearest package.json with a `keepctx` field counts, so a workspace can share its root's. */
export function findConfig(start: string): Config {
  for (let root = start; ; root = dirname(root)) {
    const options = readOptions(join(root, "package.json"));
    if (options) return { options, root };
    if (dirname(root) === root) return { options: {}, root: start };
  }
}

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
