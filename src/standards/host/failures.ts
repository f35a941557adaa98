// Tells which task an uncaught error came from. Nothing is caught, so the browser and its debugger
// see each error as they would. All that is known of a throw is when it happened.
import type { Frame } from "../../core/frame.js";
import { defer } from "../../core/slot.js";
import { eventCauses, release, type Cause } from "./causes.js";
import { globalObject, isWebKit } from "./environment.js";

interface Throw extends Cause {
  /** Microtasks run ahead of its report, and their own errors must not be taken for it. */
  isReportedLate: boolean;
}

/** The throw that waits for its report. */
let pending: Throw | undefined;

/** For `noteThrow`, which asks what it was as the callback began. */
export const lastThrow = (): object | undefined => pending;

/**
 * Says that a callback has just thrown in `frame`.
 * @param isOutermost No script lies below it on the stack.
 */
export function noteThrow(frame: Frame | undefined, earlier: unknown, isOutermost: boolean): void {
  // A queue's job has thrown within it. This may be the same error or another, so it is no one's.
  const isInDoubt = pending && pending !== earlier;
  const thrown = { frame: isInDoubt ? undefined : frame, isReportedLate: isWebKit && isOutermost };
  pending = thrown;
  // No report comes if a library has caught the error.
  if (thrown.isReportedLate) release(thrown);
  else defer(() => take(thrown));
}

function take(thrown: Throw): Frame | undefined {
  if (pending === thrown) pending = undefined;
  return thrown.frame;
}

/** The frame of the error that is being reported. It is given once. */
export const takeThrower = (): Frame | undefined =>
  pending && !pending.isReportedLate ? take(pending) : undefined;

/**
 * WebKit 2.50 runs microtasks between a callback's throw and its report. Only in that report, and
 * not in one that a microtask causes, do microtasks also run from one listener to the next.
 */
export function watchLateReports(): void {
  function onError(event: Event) {
    const thrown = pending;
    if (!thrown?.isReportedLate || !event.isTrusted || event.target !== globalObject.self) return;
    defer(() => {
      if (event.eventPhase === event.NONE) return;
      take(thrown);
      eventCauses.set(event, thrown);
    });
  }
  if (isWebKit) globalObject.addEventListener("error", onError, { capture: true });
}
