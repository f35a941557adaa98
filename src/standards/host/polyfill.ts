// The one entry with a side effect: it makes the host's schedulers carry the slot's frame.
import type { Frame } from "../../core/frame.js";
import { currentFrame, NativePromise, shared, swapFrame } from "../../core/slot.js";
import { carry, isNativePromise } from "../../helper/thenable.js";
import { withOrigin } from "../rejections.js";
import { start } from "./start.js";
import { patchStreams } from "./streams.js";
import { patchEvents } from "./events.js";
import { patchCallbacks } from "./callbacks.js";
import { awaited, runReported } from "./failures.js";
import { host, isBrowser, isOwnCallback } from "./interfaces.js";
import { patch, patchHot, printAs, type Method } from "./patch.js";

const settled = (async () => {})();

/** zone.js and core-js, when they replace the class, also send `then` through their own queues. */
const isPromiseReplaced = Object.getPrototypeOf(settled) !== Promise.prototype;

/** Callbacks and thenables are wrapped even with no frame, so that an `enterWith` ends with them. */
const reaction = (callback: unknown, frame: Frame | undefined, isForEngine: boolean) =>
  typeof callback === "function"
    ? (outcome: unknown) => {
        // `runInFrame` would cost a second closure for every reaction.
        const outer = swapFrame(frame);
        try {
          const result = callback(outcome);
          return isForEngine ? carry(result) : result;
        } finally {
          swapFrame(outer);
        }
      }
    : callback;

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

/** Patches a function that takes a callback first. `wrap` is not given a string of code. */
const patchCallback = (
  owner: object | undefined,
  name: string,
  wrap: (callback: Method, receiver: unknown) => Method,
) =>
  patch(owner, name, (original, self, args) => {
    if (isOwnCallback(args[0])) args[0] = wrap(args[0], self);
    return Reflect.apply(original, self, args);
  });

/** Lifecycle hooks see a resource of this `type`. Unless it runs once, it ends when collected. */
const task = (callback: Method, type: string, runsOnce?: boolean): Method => {
  const frame = currentFrame();
  if (shared.track) callback = shared.track(type, runsOnce)(callback);
  return function (...args) {
    return runReported(frame, () => Reflect.apply(callback, this, args));
  };
};

// A lowered async function gives a promise of the global class, so otherwise `await` is native.
if (!isPromiseReplaced) shared.defer ??= (job) => void shared.nativeThen.call(settled, job);

shared.quiet = true;

if (!shared.patched) {
  // `catch`, `finally` and the combinators all go through `then`.
  patchHot(NativePromise.prototype, "then", (then) => {
    // A library's `then` takes a shortcut for its own promises, which a stand-in would hide.
    const isForEngine = !(isPromiseReplaced && "prototype" in then);
    return function (onFulfilled, onRejected) {
      const frame = currentFrame();
      if (shared.track) {
        [onFulfilled, onRejected] = [onFulfilled, onRejected].map(shared.track("PROMISE", true));
      }
      return withOrigin(
        then.call(
          this,
          reaction(onFulfilled, frame, isForEngine),
          reaction(onRejected, frame, isForEngine),
        ),
        true,
      );
    };
  });

  // These three hand a thenable to the engine. `Promise.all` and its kin go through `resolve`.
  patchCallback(NativePromise.prototype, "finally", (callback, promise) => {
    return () => carryInto((promise as object).constructor, callback());
  });
  patchCallback(NativePromise, "try", (callback, Class) => {
    return (...args) => carryInto(Class, callback(...args));
  });
  patchHot(NativePromise, "resolve", (resolve) => {
    return function (value) {
      return resolve.call(this, carryInto(this, value));
    };
  });

  // The types are Node's, where it has the function.
  for (const [name, type = name] of [
    ["setTimeout", "Timeout"],
    ["setInterval", "Timeout"],
    ["setImmediate", "Immediate"],
    ["queueMicrotask", "Microtask"],
    ["requestAnimationFrame"],
    ["requestIdleCallback"],
  ] as const) {
    patchCallback(host, name, (callback) => task(callback, type, name !== "setInterval"));
  }
  patchCallback(host.process, "nextTick", (callback) => task(callback, "TickObject", true));
  patchCallback(host.Scheduler?.prototype ?? host.scheduler, "postTask", (callback) =>
    task(awaited(callback), "postTask", true),
  );

  // Only in a browser: Node also exports these classes from modules, which would then differ.
  if (isBrowser) {
    patchCallbacks(task);
    patchStreams();
    patchEvents();
    // `patch` itself ties the promise that they give.
    for (const name of ["reject", "all", "any", "race"]) patch(NativePromise, name, Reflect.apply);
  }

  shared.patched = true;
} else if (!shared.originals) {
  // Version 0.1.0 came first. Its patches carry the same frame, but Dexie can tell its `then`.
  const { then } = NativePromise.prototype;
  if (then.name === shared.nativeThen.name) printAs(then, shared.nativeThen);
}

// This stays last, so that every patch lies between the two.
shared.polyfillBounds ??= [start, new Error().stack];
