import { currentFrame, NativePromise, runInFrame } from "./slot.js";

type Settle = (outcome: unknown) => void;

export const isObject = (value: unknown): value is Record<PropertyKey, unknown> =>
  typeof value === "object" ? value !== null : typeof value === "function";

/**
 * Whether the engine awaits this without calling its `then`. The prototype decides where it can,
 * since reading `constructor` could run a getter. The `in` test shows V8 the object's shape, which
 * turns `getPrototypeOf` from a call into a constant. The last branch is for other realms.
 */
export const isNativePromise = (value: unknown): boolean =>
  value instanceof NativePromise
    ? ("then" in value && Object.getPrototypeOf(value) === NativePromise.prototype) ||
      value.constructor === NativePromise
    : isObject(value) &&
      !(value instanceof Object) &&
      Object.getPrototypeOf(value)?.[Symbol.toStringTag] === "Promise";

/**
 * The engine calls a thenable's `then` in a later job, when the slot is empty. This gives it a
 * stand-in that takes the same ticks and calls the real `then` in the current frame.
 * @param otherwise What to give for an object that is no thenable.
 */
export function carry(value: unknown, otherwise = value): unknown {
  if (!isObject(value)) return value;
  try {
    const { then } = value;
    if (typeof then !== "function") return otherwise;
    return then === NativePromise.prototype.then ? value : standIn(value, then);
  } catch (error) {
    // A getter that throws rejects the promise; it does not throw where the value was given.
    return {
      get then() {
        throw error;
      },
    };
  }
}

function standIn(thenable: object, then: Function) {
  const frame = currentFrame();
  return {
    then(resolve: Settle, reject: Settle) {
      const carryOn: Settle = (next) => runInFrame(frame, () => resolve(carry(next)));
      runInFrame(frame, () => Reflect.apply(then, thenable, [carryOn, reject]));
    },
  };
}
