// Tells which task an unhandled rejection came from. No reaction is added: it would handle it.
import type { Frame } from "../../core/frame.js";
import { currentFrame, NativePromise, shared } from "../../core/slot.js";

/** As a base class, it makes `promise` the instance, on which a subclass then puts its fields. */
const OnPromise = function (promise: object) {
  return promise;
} as unknown as new (promise: object) => object;

/** No program can see a private field, and a `WeakMap` would cost each `then` several times as much. */
class Origin extends OnPromise {
  #frame = currentFrame();

  static take(promise: object): Frame | undefined {
    if (!(#frame in promise)) return undefined;
    const frame = promise.#frame;
    promise.#frame = undefined;
    return frame;
  }

  /** The first frame stays: a promise that passes through another task is not that task's. */
  static note(value: unknown, isNew?: boolean): void {
    try {
      // In V8, finding no private field costs more than the rest of a `then`.
      if (value instanceof NativePromise && (isNew || !(#frame in value))) new Origin(value);
    } catch {
      // A revoked proxy has no prototype to ask for.
    }
  }
}

/** The frame of a promise, which holds it no longer. */
export const takeOrigin = Origin.take;

/** Until someone listens, promises are left as they are. */
export function watchRejections(): void {
  shared.note = Origin.note;
}
