// All that plugin/ may use of the transform. Nothing here loads a parser: the plugin does that late.
export { isModuleStatement } from "./emit/module-syntax.js";
export { afterPrologue } from "./emit/prologue.js";
export {
  createLocator,
  formatLocation,
  isStackOverflow,
  transformError,
  UNNAMED_FILE,
} from "./errors.js";
export type { Transformer, TransformWarning } from "./index.js";
export {
  PACKAGE_NAME,
  refuseOption,
  refuseUnknownOptions,
  resolveOptions,
  TRANSFORMER_OPTIONS,
  type Settings,
  type TransformerOptions,
} from "./options.js";
export {
  contains,
  isDirective,
  isFunction,
  lastName,
  skipTrivia,
  unwrap,
  walk,
  type FunctionNode,
  type Node,
  type Range,
} from "./parse/ast.js";
export { findMapUrl } from "./parse/map-comment.js";
export { countBelow, offsetsOf } from "./parse/offsets.js";
export type { ParseJs } from "./parse/outline.js";
export type { Parsed } from "./parse/parsed.js";
export { editForPolyfill, mayNeedPolyfillEdits, MENTIONS_PROCESS } from "./probes/index.js";
export { createResolver, type Binding, type Resolve } from "./targets/bindings.js";
export { EXEMPTION_MARK, findExempt, isFileExempt } from "./targets/exemptions.js";
export { ASYNC_FUNCTION } from "./targets/filter.js";
export { hasLoweredTarget, LOWERED } from "./targets/lowered.js";
export { createContextTest } from "./targets/receivers.js";
export { isRewritten } from "./targets/rewritten.js";
export { findTargets } from "./targets/targets.js";
export { transform, type Parsers, type TransformOptions } from "./transform.js";
