import type { AttributeValue, Span } from "@opentelemetry/api";
import { attempt } from "../outcome.js";
import type { RequestContext } from "../types.js";
import { createPicker, type KeyOf, type Keys } from "./keys.js";

/** The `SpanProcessor` of OpenTelemetry's SDK, which is not a peer. */
export interface RequestSpanProcessor {
  onStart(span: Pick<Span, "setAttribute"> & { readonly attributes: object }): void;
  onEnd(): void;
  forceFlush(): Promise<void>;
  shutdown(): Promise<void>;
}

/**
 * Sets the chosen values on each span as it starts, unless it has its own. They are not read again
 * at its end, which may come in another request's scope.
 */
export function requestSpanProcessor<Data extends object>(
  context: RequestContext<Data>,
  keys: Keys<KeyOf<NoInfer<Data>>>,
): RequestSpanProcessor {
  const pick = createPicker(context, keys);
  return {
    onStart(span) {
      for (const [name, value] of pick(span.attributes)) {
        // The SDK drops a value that no attribute can hold, and warns of it.
        attempt(() => span.setAttribute(name, value as AttributeValue));
      }
    },
    onEnd() {},
    forceFlush: () => Promise.resolve(),
    shutdown: () => Promise.resolve(),
  };
}
