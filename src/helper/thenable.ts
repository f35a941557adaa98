import { currentFrame, NativePromise, runInFrame } from "../core/slot.js";
import { isObject, isPromise } from "../core/values.js";

type Settle = (outcome: unknown) => void;

/**
 * Whether the engine awaits this without calling its `then`. The prototype decides where it can,
 * since reading `constructor` could run a getter. The `in` test shows V8 the object's shape, which
 * turns `getPrototypeOf` into a constant. The last branch is for other realms.
 */
export const isNativePromise = (value: unknown): boolean =>
  value instanceof NativePromise
    ? ("then" in value && Object.getPrototypeOf(value) === NativePromise.prototype) ||
      value.constructor === NativePromise
    : isObject(value) && !(value instanceof Object) && isPromise(Object.getPrototypeOf(value));

/** Gives what the engine gets for an object that is no thenable. The engine reads `then` again. */
type Box = (object: object) => unknown;

/**
 * For a value that resolves a promise. The engine calls a thenable's `then` in a later job, when
 * the slot is empty. This gives it a stand-in that takes the same ticks and calls the real `then`
 * in the current frame.
 */
export const carry = (value: unknown, box?: Box): unknown => {
  if (!isObject(value)) return value;
  try {
    const { then } = value;
    if (typeof then !== "function") return box ? box(value) : value;
    return then === NativePromise.prototype.then ? value : standIn(value, then, box);
  } catch (error) {
    // A getter that throws rejects the promise; it does not throw where the value was given.
    return {
      get then() {
        throw error;
      },
    };
  }
};

/** `carry` for a value that is awaited, where a promise's `then` is not even read. */
export const carryAwaited = (value: unknown, box?: Box): unknown =>
  isNativePromise(value) ? value : carry(value, box);

const standIn = (thenable: object, then: Function, box?: Box) => {
  const frame = currentFrame();
  let calls = 0;
  return {
    then(resolve: Settle, reject: Settle) {
      runInFrame(frame, () =>
        Reflect.apply(then, thenable, [
          // Written in place, so that it has no name, like the engine's own.
          (next: unknown) => runInFrame(frame, () => resolve(calls++ ? next : carry(next, box))),
          reject,
        ]),
      );
    },
  };
};
