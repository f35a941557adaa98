import type { RequestContext } from "../types.js";
import { createPicker, type KeyOf, type Keys } from "./keys.js";

/** Puts the chosen values on each line: `pino({ mixin: requestMixin(context, ["requestId"]) })`. */
export function requestMixin<Data extends object>(
  context: RequestContext<Data>,
  keys: Keys<KeyOf<NoInfer<Data>>>,
): () => Record<string, unknown> {
  return createPicker(context, keys);
}
