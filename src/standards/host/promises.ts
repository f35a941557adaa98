// A reaction runs in the frame of the call to `then`, and a thenable starts in its giver's frame.
import type { Frame } from "../../core/frame.js";
import { currentFrame, NativePromise, shared, swapFrame } from "../../core/slot.js";
import { carry, isNativePromise } from "../../helper/thenable.js";
import { withOrigin } from "../rejections.js";
import { isOwnCallback, type Method } from "./environment.js";
import { hotMethod, method, methods, type Patch, type Trap } from "./patch.js";

/** A promise of the engine's own. */
export const settled = (async () => {})();

/** zone.js and core-js, when they replace the class, also send `then` through their own queues. */
export const isPromiseReplaced = Object.getPrototypeOf(settled) !== Promise.prototype;

/** Callbacks and thenables are wrapped even with no frame, so that an `enterWith` ends with them. */
function reaction(callback: unknown, frame: Frame | undefined, isForEngine: boolean) {
  if (typeof callback !== "function") return callback;
  // `callAwaited` would cost an array and a second closure for every reaction.
  return (outcome: unknown) => {
    const outer = swapFrame(frame);
    try {
      const result = callback(outcome);
      return isForEngine ? carry(result) : result;
    } finally {
      swapFrame(outer);
    }
  };
}

function wrapThen(then: Method): Method {
  // A library's `then` takes a shortcut for its own promises, which a stand-in would hide.
  const isForEngine = !(isPromiseReplaced && "prototype" in then);
  return function (onFulfilled, onRejected) {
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
  };
}

/**
 * `carry` for a value that becomes a promise of `Class`. A promise of that class is used as it is.
 * A library's class, to which zone.js copies `Promise.try`, must see its own promises too.
 */
function carryInto(Class: unknown, value: unknown): unknown {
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
}

function wrapResolve(resolve: Method): Method {
  return function (value) {
    return resolve.call(this, carryInto(this, value));
  };
}

/** For a method that makes a promise of what its callback returns. */
const carryingResult =
  (classOf: (self: any) => unknown): Trap =>
  (original, self, args) => {
    const callback = args[0];
    if (isOwnCallback(callback)) {
      args[0] = (...given: unknown[]) =>
        carryInto(classOf(self), Reflect.apply(callback, undefined, given));
    }
    return Reflect.apply(original, self, args);
  };

const trapFinally = carryingResult((promise) => promise.constructor);
const trapTry = carryingResult((Class) => Class);

/** `catch`, `finally` and the combinators go through `then`, and the combinators through `resolve`. */
export const promisePatches = (): Patch[] => [
  hotMethod(NativePromise.prototype, "then", wrapThen),
  hotMethod(NativePromise, "resolve", wrapResolve),
  method(NativePromise.prototype, "finally", trapFinally),
  method(NativePromise, "try", trapTry),
];

/** These only give a promise its origin, as every patched method does. */
export const rejectionPatches = (): Patch[] =>
  methods(NativePromise, ["reject", "all", "any", "race"], Reflect.apply);
