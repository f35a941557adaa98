// What emitted code and the runtime agree on. Emitted code gets published, so this only grows.
// The runtime's side is in src/helper/.

/** The property of `globalThis` that opens a scope. A new method would need a new name. */
export const GLOBAL_HELPER = "keepctx_v1";

/** What a function tells the helper about itself. */
export const enum Trait {
  /** A wrapper selected it, so it also keeps the contexts of a real unctx. */
  Wrapped = 1,
  Generator = 2,
  /** It does not show that the app was built with the plugin. */
  OfLibrary = 4,
}
