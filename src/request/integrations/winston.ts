import { fail } from "../../errors.js";
import { checkType } from "../checks.js";
import type { RequestContext } from "../types.js";
import { createPicker, type KeyOf, type Keys } from "./keys.js";

/**
 * Puts the chosen values on each line of `logger` and of its children, and gives `logger`. This is
 * no format, because under backpressure winston calls those later, in another request's scope.
 */
export function addRequestFields<
  Logger extends { write(info: any, ...rest: any[]): unknown },
  Data extends object,
>(logger: Logger, context: RequestContext<Data>, keys: Keys<KeyOf<NoInfer<Data>>>): Logger {
  checkType("The logger's write method", logger?.write, "function");
  const pick = createPicker(context, keys);
  const { write } = logger;

  function writeWithFields(this: Logger, info: unknown, ...rest: unknown[]) {
    const isEntry = typeof info === "object" && info !== null;
    return write.call(this, isEntry ? withFields(info, pick()) : info, ...rest);
  }

  // A child's `write` is read-only.
  if (Reflect.set(logger, "write", writeWithFields)) return logger;
  return fail(
    "KEEPCTX_BAD_ARGUMENT",
    "addRequestFields cannot change a child logger. Pass the one from createLogger(), which covers its children.",
  );
}

/** A spread misses these: they are not enumerable, or are getters that work only on the original. */
const ERROR_KEYS = ["name", "message", "stack", "code", "cause", "errors"];

/** Makes a copy, since `info` is often the caller's own object, and may serve other requests. */
function withFields(info: object, fields: object): object {
  const copy = { ...fields, ...info };
  for (const key of info instanceof Error ? ERROR_KEYS : ["message"]) {
    if (!(key in info) || Object.hasOwn(copy, key)) continue;
    const value = Reflect.get(info, key);
    Object.defineProperty(copy, key, { value, writable: true, configurable: true });
  }
  return Object.setPrototypeOf(copy, Object.getPrototypeOf(info));
}
