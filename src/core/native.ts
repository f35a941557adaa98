// The native carrier: an AsyncLocalStorage whose store is a frame.
import type { NativeCarrier, NativeCarrierClass } from "./native-types.js";
import { shared } from "./slot.js";

interface HasClass {
  AsyncLocalStorage?: NativeCarrierClass;
}

const host = globalThis as HasClass & {
  process?: { getBuiltinModule?(id: string): HasClass | undefined };
};

/** One instance serves all contexts, because on Node 20 every instance taxes every promise. */
export function nativeCarrier(passed?: NativeCarrierClass): NativeCarrier | undefined {
  const Class =
    passed ||
    host.AsyncLocalStorage ||
    host.process?.getBuiltinModule?.("node:async_hooks")?.AsyncLocalStorage;
  if (Class && !shared.natives.get(Class)) shared.natives.set(Class, new Class());
  return Class && shared.natives.get(Class);
}
