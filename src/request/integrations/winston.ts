import { fail } from "../../core/errors.js";
import { checkType } from "../checks.js";
import { attempt } from "../outcome.js";
import type { RequestContext } from "../types.js";
import { canCopy, copyEntry } from "./entry.js";
import { toSerializable } from "./json.js";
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

  function withFields(info: unknown) {
    if (!canCopy(info)) return undefined;
    // What a format throws, winston throws at the caller.
    const fields = pick(info)
      .map(([name, value]) => [name, toSerializable(value)])
      .filter(([, value]) => value !== undefined);
    return fields.length ? copyEntry(info, Object.fromEntries(fields)) : undefined;
  }

  function writeWithFields(this: Logger, info: unknown, ...rest: unknown[]) {
    return write.call(this, attempt(() => withFields(info)) ?? info, ...rest);
  }

  // A child's `write` is read-only.
  if (Reflect.set(logger, "write", writeWithFields)) return logger;
  return fail(
    "KEEPCTX_BAD_ARGUMENT",
    "addRequestFields cannot change a child logger. Pass the one from createLogger(), which covers its children.",
  );
}
