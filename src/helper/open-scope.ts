// Where a rewritten function gets its scope. The transform's side is transform/emit/protocol.ts.
import { currentFrame, shared } from "../core/slot.js";
import { CallScope } from "./call-scope.js";

/** What a function tells about itself. */
export const enum Trait {
  /** A wrapper selected it, so it also keeps the contexts of a real unctx. */
  Wrapped = 1,
  /** Any caller of `next` may bring it a frame. */
  Generator = 2,
  /** It does not show that the app was built with the plugin. */
  OfLibrary = 4,
}

const pass = (value?: unknown) => value;

/** For a function that has nothing to keep. */
const idleScope = {
  suspend: pass,
  resume: pass,
  exit: pass,
  return: pass,
  guard: pass,
  watch: pass,
};

export const openScope = (traits = 0): object => {
  if (!(traits & Trait.OfLibrary)) shared.quiet = true;
  // On most servers, `AsyncLocalStorage` carries all that a plain function can see.
  const needsSlot =
    traits & (Trait.Wrapped | Trait.Generator) ||
    shared.usesSlot ||
    !shared.natives.size ||
    currentFrame();
  return needsSlot ? new CallScope(!!(traits & Trait.Wrapped)) : idleScope;
};

/**
 * Serves the functions that import nothing. Each module that can hold a value calls this as it
 * loads, since a function may start before the first context does. It changes nothing where another
 * copy came first, or `globalThis` is frozen.
 */
export const exposeHelper = (): boolean =>
  Reflect.defineProperty(globalThis, "keepctx_v1", { value: openScope });
