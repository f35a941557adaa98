import { createTransformer } from "../transform/index.js";
import { kindOf } from "./files.js";
import { transformerOptions, type PluginOptions } from "./options.js";

/** What differs between bundlers. */
export interface Host {
  /** The specifier by which this module imports the runtime. */
  runtime: () => string;
}

export function transformModule(code: string, id: string, options: PluginOptions, host: Host) {
  const kind = kindOf(id);
  if (kind === "data") return undefined;
  const helperModule = options.helperModule ?? host.runtime();
  const { transform } = createTransformer({ ...transformerOptions(options), helperModule });
  try {
    const result = transform(code, { filename: id });
    if (!result) return undefined;
    const map =
      options.sourcemap === false
        ? undefined
        : result.magicString.generateMap({ source: id, includeContent: true, hires: true });
    return { code: result.code, map };
  } catch (error) {
    if (kind === "other" && error instanceof SyntaxError) return undefined;
    throw error;
  }
}
