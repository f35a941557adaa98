// A reaction runs in the frame of the call to `then`, and a thenable starts in its giver's frame.
import type { Frame } from "../../core/frame.js";
import { currentFrame, NativePromise, shared, swapFrame } from "../../core/slot.js";
import { carry, isNativePromise } from "../../helper/thenable.js";
import { withOrigin } from "../rejections.js";
import { apply, isOwnCallback, type Method } from "./environment.js";
import { imitate, methods, type Patch, type Trap } from "./patch.js";

/** A promise of the engine's own. */
export const settled = (async () => {})();

/** zone.js and core-js, when they replace the class, also send `then` through their own queues. */
export const isPromiseReplaced = Object.getPrototypeOf(settled) !== Promise.prototype;

/** Callbacks and thenables are wrapped even with no frame, so that an `enterWith` ends with them. */
const reaction = (callback: unknown, frame: Frame | undefined, isForEngine: boolean) => {
  if (typeof callback !== "function") return callback;
  // `callAwaited` would cost an array and a second closure for every reaction.
  return (outcome: unknown) => {
    const outer = swapFrame(frame);
    // An error's stack trace would keep this function.
    frame = undefined;
    try {
      const result = callback(outcome);
      return isForEngine ? carry(result) : result;
    } finally {
      swapFrame(outer);
    }
  };
};

const wrapThen = (then: Method): Method => {
  // A library's `then` takes a shortcut for its own promises, which a stand-in would hide.
  const isForEngine = !(isPromiseReplaced && "prototype" in then);
  return imitate(then, function (onFulfilled, onRejected) {
    const frame = currentFrame();
    if (shared.track) {
      const track = shared.track("PROMISE", true);
      onFulfilled = track(onFulfilled);
      onRejected = track(onRejected);
    }
    const promise = then.call(
      this,
      reaction(onFulfilled, frame, isForEngine),
      reaction(onRejected, frame, isForEngine),
    );
    return withOrigin(promise, true);
  });
};

/**
 * `carry` for a value that becomes a promise of `Class`. A promise of that class is used as it is.
 * A library's class, to which zone.js copies `Promise.try`, must see its own promises too.
 */
const carryInto = (Class: unknown, value: unknown): unknown => {
  try {
    const isUsedAsIs =
      !(Class === NativePromise || NativePromise.isPrototypeOf(Class as object)) ||
      isNativePromise(value) ||
      (value instanceof NativePromise && value.constructor === Class);
    if (isUsedAsIs) return value;
  } catch {
    // A revoked proxy has no prototype to ask for. It must reject the promise, not throw.
  }
  return carry(value);
};

/** For a method that makes a promise of what its callback returns. */
const carryingResult =
  (classOf: (self: any) => unknown): Trap =>
  (original, self, args) => {
    const callback = args[0];
    if (isOwnCallback(callback)) {
      args[0] = (...given: unknown[]) => carryInto(classOf(self), callback(...given));
    }
    return apply(original, self, args);
  };

/** `catch`, `finally` and the combinators go through `then`, and the combinators through `resolve`. */
export const promisePatches: Patch[] = [
  [NativePromise.prototype, "then", wrapThen],
  [
    NativePromise,
    "resolve",
    (resolve) =>
      imitate(resolve, function (value) {
        return resolve.call(this, carryInto(this, value));
      }),
  ],
  ...methods(NativePromise.prototype, {
    finally: carryingResult((promise) => promise.constructor),
  }),
  ...methods(NativePromise, { try: carryingResult((Class) => Class) }),
];
