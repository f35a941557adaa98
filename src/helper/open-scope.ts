// Where a rewritten function gets its scope. The transform's side is transform/emit/protocol.ts.
import { shared } from "../core/slot.js";
import { CallScope } from "./call-scope.js";

/** What a function tells about itself. */
export const enum Trait {
  /** A wrapper selected it, so it also keeps the contexts of a real unctx. */
  Wrapped = 1,
  Generator = 2,
}

export function openScope(traits = 0): CallScope {
  shared.quiet = true;
  return new CallScope((traits & Trait.Wrapped) !== 0);
}

/**
 * Serves the functions that import nothing. Each module that can hold a value calls this as it
 * loads, since a function may start before the first context does. A frozen global stays as it is.
 */
export function exposeHelper(): void {
  if ("keepctx_v1" in globalThis) return;
  Reflect.defineProperty(globalThis, "keepctx_v1", {
    value: openScope,
    writable: true,
    configurable: true,
  });
}
