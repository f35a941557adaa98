// A weak context puts a `WeakRef` in the frame, and pins its target for as long as the call lasts.

/** Each reference that a context made, with its target while that is pinned. */
export type Pins = WeakMap<any, unknown>;

/** True in any realm, and never for a lazy thenable, which a call of `then` would start. */
export const isPromise = (value: any): value is Promise<unknown> =>
  value?.[Symbol.toStringTag] === "Promise";

export const pinDuring = <R>(
  pins: Pins,
  value: unknown,
  store: (value: unknown, callback: () => R) => R,
  callback: () => R,
): R => {
  if (Object(value) !== value || !globalThis.WeakRef) return store(value, callback);
  const reference = new WeakRef(value!);
  const release = () => pins.set(reference, 0);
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
