// The one entry with a side effect: it makes the host's schedulers carry the slot's frame.
import { fail } from "../errors.js";
import type { Frame } from "../frame.js";
import { currentFrame, NativePromise, runInFrame, shared, swapFrame } from "../slot.js";
import { carry, isNativePromise } from "../thenable.js";

type Method = (this: unknown, ...args: unknown[]) => unknown;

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

/** Swaps in the method that `replace` gives, with the name, length and properties of the old. */
function patch(owner: object | undefined, name: string, replace: (original: Method) => Method) {
  const original: unknown = owner && Reflect.get(owner, name);
  if (typeof original !== "function") return;
  const replacement = replace(original as Method);
  Object.defineProperties(replacement, Object.getOwnPropertyDescriptors(original));
  if (!Reflect.set(owner!, name, replacement)) {
    fail("KEEPCTX_FROZEN_HOST", `${name} is read-only. Load keepctx/polyfill before freezing it.`);
  }
}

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
  patch(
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
  patch(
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
