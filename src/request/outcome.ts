import { isObject } from "../core/values.js";

export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  isObject(value) && typeof value.then === "function";

/** Gives `undefined` if `work` throws. For what is never worth a failed request. */
export function attempt<R>(work: () => R): R | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/**
 * Calls `callback`, and tells how it turned out: at once, or when its promise settles. An error
 * goes on to the caller either way, so a rejection is unhandled only if the caller leaves it so.
 */
export function observe(
  callback: () => unknown,
  onError: (error: unknown) => void,
  onSuccess?: () => void,
): unknown {
  const pass = (value: unknown) => (onSuccess?.(), value);
  const rethrow = (error: unknown) => {
    onError(error);
    throw error;
  };
  try {
    const result = callback();
    if (!isThenable(result)) return pass(result);
    if (result instanceof Promise) return result.then(pass, rethrow);
    // A lazy thenable does its work in `then`, so that is called now, in the caller's scope.
    return new Promise((resolve, reject) => result.then(resolve, reject)).then(pass, rethrow);
  } catch (error) {
    return rethrow(error);
  }
}
