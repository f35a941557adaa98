import { shared } from "../core/slot.js";

let warned: boolean | undefined;

/**
 * Marks a function for the plugin, so that it keeps its caller's context across `await`. Returns it
 * unchanged.
 *
 * @param transformed Added by the plugin.
 * @example
 * const load = withAsyncContext(async (id: string) => {
 *   await fetchThing(id);
 *   return useUser();
 * });
 */
export const withAsyncContext: {
  <F extends (...args: any[]) => unknown>(callback: F, transformed?: boolean | 1): F;
  /** unctx's form, where the type argument is the result: `withAsyncContext<User>(...)`. */
  <T = any>(callback: () => Promise<T>, transformed?: boolean | 1): () => Promise<T>;
} = (callback: any, transformed?: boolean | 1) => {
  if (!transformed && !warned && !shared.followsPromises && needsTransform(`${callback}`)) {
    warned = true;
    console.warn(
      "[keepctx] This function was not transformed: use keepctx/plugin, and wrap it where it is written.",
      callback,
    );
  }
  return callback;
};

/** A function can be transformed in a module of its own, where no call gains the flag. */
const needsTransform = (source: string) => {
  // Without comments and strings, near enough for a warning.
  const code = source.replace(/\/\/.*|\/\*[^]*?\*\/|(["']).*?\1/g, "");
  return /\basync\b[^]*\b(await|yield)\b/.test(code) && !/\.resume\([^]*\.exit\(/.test(code);
};
