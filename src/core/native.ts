// The native carrier: an AsyncLocalStorage whose store is a frame.
import type { NativeCarrier, NativeCarrierClass } from "./native-types.js";
import { shared } from "./slot.js";

interface HasClass {
  AsyncLocalStorage?: NativeCarrierClass;
}

declare const globalThis: HasClass & {
  process?: { getBuiltinModule?(id: string): HasClass | undefined };
  /**
   * A test config sets this, so that contexts behave as in a browser. An environment variable
   * would not do: Deno asks for permission to read one.
   */
  noAsyncLocalStorage?: boolean;
};

/** One instance serves all contexts, because on Node 20 every instance taxes every promise. */
export const nativeCarrier = (passed?: NativeCarrierClass): NativeCarrier | undefined => {
  if (globalThis.noAsyncLocalStorage) return undefined;
  const Class =
    passed ||
    globalThis.AsyncLocalStorage ||
    globalThis.process?.getBuiltinModule?.("node:async_hooks")?.AsyncLocalStorage;
  if (Class && !shared.natives.get(Class)) shared.natives.set(Class, new Class());
  return shared.natives.get(Class!);
};
