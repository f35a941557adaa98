// The native carrier: an AsyncLocalStorage whose store is a frame.
import type { Frame } from "./frame.js";
import { shared } from "./slot.js";

/** The part of `AsyncLocalStorage` that keepctx relies on. */
export interface NativeCarrier {
  getStore(): Frame | undefined;
  run<R>(frame: Frame | undefined, callback: () => R): R;
}

/** Structural, so that the types need neither `@types/node` nor a complete implementation. */
export type NativeCarrierClass = new () => {
  getStore(): any;
  run(store: any, callback: () => any): any;
};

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
