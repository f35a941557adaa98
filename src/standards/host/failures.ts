// Tells which task an uncaught error came from. Nothing is caught, so the browser and its debugger
// see each error as they would. All that is known of a throw is when it happened.
import { currentFrame, defer, swapFrame } from "../../core/slot.js";
import { withOrigin } from "../rejections.js";
import type { Call } from "./calls.js";
import { causes, release, type Cause } from "./causes.js";
import { apply, globalObject, isBrowser } from "./environment.js";

/**
 * WebKit 2.50 runs microtasks between a task's throw and its report. No test of that could run
 * without causing an error, so the engine is told by its errors, which alone have a `line`.
 */
const reportsLate = isBrowser && "line" in Error();

/** Of a throw that is reported before the next microtask. */
let thrower: Cause | undefined;
/** Of one that is reported after them, whose own errors must not be taken for it. */
let lateThrower: Cause | undefined;

/** The cause of the error that is being reported. It is given once. */
export const takeThrower = (): Cause | undefined => {
  const cause = thrower;
  thrower = undefined;
  return cause;
};

/** For a callback whose exception the browser reports. */
export const callReported: Call = (frame, callback, self, args, type) => {
  const outer = swapFrame(frame);
  let hasReturned;
  try {
    const result = withOrigin(apply(callback, self, args));
    hasReturned = true;
    return result;
  } finally {
    if (!hasReturned) {
      // If a queue's job threw within it, this may be the same error or another. It is no one's.
      thrower = { _frame: thrower ? undefined : currentFrame() };
      if (reportsLate && !outer && type !== "Microtask") release((lateThrower = takeThrower()));
      // No report comes if a library has caught the error.
      defer(takeThrower);
    }
    swapFrame(outer);
  }
};

/** A late report is the only kind in which microtasks run from one listener to the next. */
const onError = (event: Event) =>
  defer(() => {
    // An event has a phase only while it is being dispatched.
    if (event.eventPhase) causes.set(event, lateThrower);
    // Any other report may have been that of the throw.
    lateThrower = undefined;
  });

/** Gives a late report its cause, ahead of the page's listeners. */
export const watchLateReports = (): void => {
  // A library that runs the timers, as zone.js or a fake clock does, may catch what they throw. The
  // next report would be taken for that error's. Unlike its function, the host's has no prototype.
  if (reportsLate && !globalObject.setTimeout.prototype) {
    globalObject.addEventListener("error", onError, true);
  }
};
