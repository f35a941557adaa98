// Tells which task an unhandled rejection came from. No reaction is added: it would handle it.
import { currentFrame, NativePromise, shared } from "../../core/slot.js";
import type { Cause } from "./causes.js";

/**
 * Puts a private field on a promise, by a base constructor that returns it. No program can see the
 * field, and a `WeakMap` would cost each `then` several times as much.
 */
export class Origin extends (function (promise: object) {
  return promise;
} as unknown as new (promise: object) => object) {
  #frame = currentFrame();

  /** The cause of a promise's rejection. The promise holds it no longer. */
  static _take(promise: object): Cause | undefined {
    if (#frame in promise) {
      const cause = { _frame: promise.#frame };
      promise.#frame = undefined;
      return cause;
    }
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

/** Until someone listens for rejections, promises are left as they are. */
export const noteListener = (type: unknown): void => {
  if (type === "unhandledrejection") shared.note = Origin._note;
};
