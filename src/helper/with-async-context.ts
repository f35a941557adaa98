let warned: boolean | undefined;

/** Comments and strings, near enough for a warning. */
const PROSE = /\/\/.*|\/\*[^]*?\*\/|(["']).*?\1/g;

/**
 * Marks a function for the transform, and returns it unchanged.
 * @param transformed Added by the transform.
 */
export function withAsyncContext<F extends (...args: any[]) => unknown>(
  callback: F,
  transformed?: boolean | 1,
): F;
/** unctx's form, where the type argument is the result: `withAsyncContext<User>(...)`. */
export function withAsyncContext<T = any>(
  callback: () => Promise<T>,
  transformed?: boolean | 1,
): () => Promise<T>;
export function withAsyncContext(callback: unknown, transformed?: boolean | 1): unknown {
  if (!transformed && !warned && needsTransform(`${callback}`.replace(PROSE, ""))) {
    warned = true;
    console.warn(
      "[keepctx] This function was not transformed: use keepctx/plugin, and wrap it where it is written.",
      callback,
    );
  }
  return callback;
}

/** A function can be transformed in a module of its own, where no call gains the flag. */
const needsTransform = (source: string) =>
  /\basync\b[^]*\b(await|yield)\b/.test(source) && !/\.resume\([^]*\.exit\(/.test(source);
