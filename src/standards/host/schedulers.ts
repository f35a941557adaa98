// Timers and their kin, whose callback runs in the frame of the call.
import { currentFrame, shared } from "../../core/slot.js";
import { callAwaited, type Call } from "./calls.js";
import { apply, globalObject, isBrowser, isOwnCallback, prototypeOf } from "./environment.js";
import type { Method } from "./environment.js";
import { callReported } from "./failures.js";
import { methods, type Patch, type Trap } from "./patch.js";

/**
 * The `process` package, which bundlers give a page, runs every task's `nextTick` callbacks from one
 * timer, which must be no task's. This is the end of its loop in version 0.11, minified or not:
 * `queue[index].run(); } } index = -1`.
 */
const runsTicks = (callback: Method) =>
  /]\.run\(\)\W+\w*\W+-1/.test(Object.toString.call(callback));

/**
 * Makes `callback` run in the current frame. Anything else, such as a string of code, is left.
 * @param type Of its lifecycle resource. It is Node's, where Node has the function.
 */
export const createTask = (callback: any, type: string, call = callReported, runsOnce = true) => {
  if (!isOwnCallback(callback)) return callback;
  let frame = type === "Timeout" && runsTicks(callback) ? undefined : currentFrame();
  const tracked = shared.track?.(type, runsOnce)(callback) ?? callback;
  return function (this: unknown, ...args: unknown[]) {
    const own = frame;
    // A view transition keeps this function, as does an error's stack trace. Node may refresh it.
    if (runsOnce && isBrowser) frame = undefined;
    return call(own, tracked, this, args, type);
  };
};

/** For a function whose first `count` arguments may be callbacks. */
export const scheduling =
  (type: string, call?: Call, runsOnce?: boolean, count = 1): Trap =>
  (original, self, args) => {
    const carried = args.map((arg, index) =>
      index < count ? createTask(arg, type, call, runsOnce) : arg,
    );
    return apply(original, self, carried);
  };

/** For every host. */
export const schedulerPatches: Patch[] = [
  ...methods(globalObject, {
    setTimeout: scheduling("Timeout"),
    setInterval: scheduling("Timeout", callReported, false),
    setImmediate: scheduling("Immediate"),
    queueMicrotask: scheduling("Microtask"),
    requestAnimationFrame: scheduling("requestAnimationFrame"),
    requestIdleCallback: scheduling("requestIdleCallback"),
  }),
  ...methods(globalObject.process, { nextTick: scheduling("TickObject") }),
  ...methods(prototypeOf("Scheduler") ?? globalObject.scheduler, {
    postTask: scheduling("postTask", callAwaited),
  }),
];
