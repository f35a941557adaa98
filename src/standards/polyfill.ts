// The one entry with a side effect: it makes the host's schedulers carry the slot's frame.
import type { Frame } from "../frame.js";
import { currentFrame, NativePromise, runInFrame, shared, swapFrame } from "../slot.js";
import { carry, isNativePromise } from "../thenable.js";
import { patch, patchHot, type Method } from "./patch.js";

const host = globalThis as {
  process?: object;
  scheduler?: object;
  Scheduler?: { prototype: object };
};

/** Callbacks and thenables are wrapped even with no frame, so that an `enterWith` ends with them. */
const reaction = (callback: unknown, frame: Frame | undefined) =>
  typeof callback === "function"
    ? (outcome: unknown) => {
        // `runInFrame` would cost a second closure for every reaction.
        const outer = swapFrame(frame);
        try {
          return carry(callback(outcome));
        } finally {
          swapFrame(outer);
        }
      }
    : callback;

/** Patches a function that takes a callback first. `wrap` is not given a string of code. */
const patchCallback = (owner: object | undefined, name: string, wrap: (f: Method) => unknown) =>
  patch(
    owner,
    name,
    (original) =>
      function (...args) {
        if (typeof args[0] === "function") args[0] = wrap(args[0] as Method);
        return original.apply(this, args);
      },
  );

/** For a callback whose result settles a promise. */
function carrying(callback: Method): Method {
  return (...args) => carry(callback(...args));
}

function task(callback: Method): Method {
  const frame = currentFrame();
  return function (...args) {
    return runInFrame(frame, () => callback.apply(this, args));
  };
}

if (!shared.patched) {
  // `catch`, `finally` and the combinators all go through `then`.
  patchHot(
    NativePromise.prototype,
    "then",
    (then) =>
      function (onFulfilled, onRejected) {
        const frame = currentFrame();
        return then.call(this, reaction(onFulfilled, frame), reaction(onRejected, frame));
      },
  );

  // These three hand a thenable to the engine. `Promise.all` and its kin go through `resolve`.
  patchCallback(NativePromise.prototype, "finally", carrying);
  patchCallback(NativePromise, "try", carrying);
  patchHot(
    NativePromise,
    "resolve",
    (resolve) =>
      function (value) {
        const isReturnedAsIs =
          isNativePromise(value) || (value instanceof NativePromise && value.constructor === this);
        return resolve.call(this, isReturnedAsIs ? value : carry(value));
      },
  );

  for (const name of [
    "setTimeout",
    "setInterval",
    "setImmediate",
    "queueMicrotask",
    "requestAnimationFrame",
    "requestIdleCallback",
  ]) {
    patchCallback(host, name, task);
  }
  patchCallback(host.process, "nextTick", task);
  patchCallback(host.Scheduler?.prototype ?? host.scheduler, "postTask", (callback) =>
    task(carrying(callback)),
  );

  shared.patched = true;
}
