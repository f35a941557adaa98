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
export const watchLateReports = (): void => {
  const onError = (event: any) =>
    defer(() => {
      // An event has a current target only while it is being dispatched.
      if (event.currentTarget === event.target) {
        causes.set(event, lateThrower);
        lateThrower = undefined;
      }
    });
  if (reportsLate) globalObject.addEventListener("error", onError, true);
};
