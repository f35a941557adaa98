import { attempt } from "../outcome.js";
import type { RequestContext } from "../types.js";
import { toSerializable } from "./json.js";
import { createPicker, type KeyOf, type Keys } from "./keys.js";

/** Part of pino's documented API. */
const SERIALIZERS = Symbol.for("pino.serializers");

interface Logger {
  bindings(): object;
  [SERIALIZERS]?: Record<string, (value: unknown) => unknown>;
}

/** pino throws at the caller what a serializer throws, or a getter that `redact` meets. */
function canWrite(value: unknown, serialize = (same: unknown) => same) {
  const written = attempt(() => serialize(value));
  return (typeof written === "object" ? toSerializable(written) : written) !== undefined;
}

/** Puts the chosen values on each line: `pino({ mixin: requestMixin(context, ["requestId"]) })`. */
export function requestMixin<Data extends object>(
  context: RequestContext<Data>,
  keys: Keys<KeyOf<NoInfer<Data>>>,
): () => Record<string, unknown> {
  const pick = createPicker(context, keys);
  return (entry: object = {}, _level?: number, logger?: Logger) => {
    // pino would write both a binding and a field of one name, and parsers keep the last.
    const bindings = context.tryUse() && attempt(() => logger?.bindings());
    const fields = Object.fromEntries(
      pick(bindings ?? {}).filter(([name, value]) =>
        canWrite(value, logger?.[SERIALIZERS]?.[name]),
      ),
    );
    // pino assigns the entry to these, which would take such a key for a prototype.
    return Object.hasOwn(entry, "__proto__") ? Object.setPrototypeOf(fields, null) : fields;
  };
}
