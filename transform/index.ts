import { candidatePattern } from "./targets/filter.js";
import { resolveOptions, type TransformerOptions } from "./options.js";
import { transformerFor, type Transformer } from "./transformer.js";

export type { TransformOptions, TransformResult, TransformWarning } from "./transformer.js";
export type { Transformer, TransformerOptions };

export const createTransformer = (options?: TransformerOptions): Transformer =>
  transformerFor(resolveOptions(options));

/** A filter for a bundler's transform hook. Code that does not match never needs a change. */
export const getTransformFilter = (options?: TransformerOptions): { code: RegExp } => ({
  code: candidatePattern(resolveOptions(options)),
});
