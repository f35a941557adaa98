// A weak context puts a `WeakRef` in the frame, and pins its target for as long as the call lasts.
import { isObject, isPromise } from "./values.js";

/** Each reference that a context made, with its target while that is pinned. */
export type Pins = WeakMap<any, unknown>;

export const pinDuring = <R>(
  pins: Pins,
  value: unknown,
  store: (value: unknown, callback: () => R) => R,
  callback: () => R,
): R => {
  if (!isObject(value) || !globalThis.WeakRef) return store(value, callback);
  const reference = new WeakRef(value);
  const release = () => pins.set(reference, undefined);
  let result;
  pins.set(reference, value);
  try {
    result = store(reference, callback);
    // The new promise is passed on, or a rejection that nobody handles would be hidden.
    return isPromise(result) ? (result.finally(release) as R) : result;
  } finally {
    if (!isPromise(result)) release();
  }
};
