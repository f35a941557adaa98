import { refuseOption, resolveOptions, type TransformerOptions } from "./options.js";
import * as parsers from "./parse/parse.js";
import { shouldTransform, transform } from "./transform.js";
import type { TransformOptions, TransformResult, TransformWarning } from "./transform.js";

export type { TransformerOptions, TransformOptions, TransformResult, TransformWarning };

/** Every member works detached. */
export interface Transformer {
  /** Gives `undefined` when the code needs no change. */
  transform: (code: string, options?: TransformOptions) => TransformResult | undefined;
  /** Tells without parsing whether the code may need a change. */
  shouldTransform: (code: string) => boolean;
  filter: { code: RegExp };
}

/**
 * Makes the rewrite that keeps context across `await`, for a tool of your own.
 *
 * @example
 * const { transform } = createTransformer({ wrappers: ["defineJob"] });
 * const code = transform(source, { filename })?.code ?? source;
 */
export function createTransformer(options?: TransformerOptions): Transformer {
  const settings = resolveOptions(options);
  return {
    transform(code, options = {}) {
      if (typeof options !== "object" || !options) refuseOption("options", "an object", options);
      if (typeof code !== "string") refuseOption("code", "a string", code);
      if (options.filename !== undefined && typeof options.filename !== "string") {
        refuseOption("filename", "a string", options.filename);
      }
      return transform(code, options, settings, parsers);
    },
    shouldTransform: (code) => shouldTransform(code, settings),
    filter: { code: settings.candidate },
  };
}

/** A filter for a bundler's transform hook. Code that does not match never needs a change. */
export const getTransformFilter = (options?: TransformerOptions): { code: RegExp } => ({
  code: resolveOptions(options).candidate,
});
