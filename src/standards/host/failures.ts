// Tells which task an uncaught error or an unhandled rejection came from. Nothing is caught and no
// reaction is added, so the browser and its debugger see each failure as they would.
import type { Frame } from "../../core/frame.js";
import { currentFrame, defer, NativePromise, shared, swapFrame } from "../../core/slot.js";
import { carry } from "../../helper/thenable.js";
import { withOrigin } from "../rejections.js";
import type { Method } from "./patch.js";

let thrownIn: Frame | undefined;

/** The frame of the callback that has just thrown. It is given once, for one error. */
export const takeThrower = (): Frame | undefined => {
  const frame = thrownIn;
  thrownIn = undefined;
  return frame;
};

/** `runInFrame` for a callback whose exception the browser reports. */
export const runReported = (frame: Frame | undefined, callback: () => unknown): unknown => {
  const outer = swapFrame(frame);
  let hasReturned;
  try {
    const result = withOrigin(callback());
    hasReturned = true;
    return result;
  } finally {
    const inner = swapFrame(outer);
    if (!hasReturned) {
      thrownIn = inner;
      // The report comes before the next microtask, unless a library has caught the error.
      defer(takeThrower);
    }
  }
};

/**
 * For a callback whose outcome settles a promise. What it throws is not reported, so its frame must
 * be forgotten ahead of any microtask that it queues.
 */
export const awaited = (callback: Method): Method =>
  function (...args) {
    defer(takeThrower);
    return carry(Reflect.apply(callback, this, args));
  };

/**
 * Puts a private field on a promise, by a base constructor that returns it. No program can see the
 * field, and a `WeakMap` would cost each `then` several times as much.
 */
export class Origin extends (function (promise: object) {
  return promise;
} as unknown as new (promise: object) => object) {
  readonly #frame = currentFrame();

  static _of(promise: object): Frame | undefined {
    return #frame in promise ? promise.#frame : undefined;
  }

  /** The first frame stays: a promise that passes through another task is not that task's. */
  static _note(value: unknown, isNew?: boolean): void {
    try {
      // In V8, finding no private field costs more than the rest of a `then`.
      if (value instanceof NativePromise && (isNew || !(#frame in value))) new Origin(value);
    } catch {
      // A revoked proxy has no prototype to ask for.
    }
  }
}

/** Until someone listens, promises are left as they are. */
export const watchRejections = () => (shared.note = Origin._note);
