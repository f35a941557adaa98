// The ways to call a page's code in a frame. They do not use the core's `runInFrame`, so that
// keepctx/sentry finds all of the polyfill's stack frames in one stretch of a bundle.
import type { Frame } from "../../core/frame.js";
import { currentFrame, swapFrame } from "../../core/slot.js";
import { carry } from "../../helper/thenable.js";
import { apply, type Method } from "./environment.js";
import type { Trap } from "./patch.js";

/** Runs `callback` in `frame`. There is one for each thing that the host does with the outcome. */
export type Call = (
  frame: Frame | undefined,
  callback: Method,
  self: unknown,
  args: unknown[],
  /** That of its lifecycle resource, if it has one. */
  type?: string,
) => unknown;

/** For a callback whose outcome is its caller's business. */
export const callPlain: Call = (frame, callback, self, args) => {
  const outer = swapFrame(frame);
  try {
    return apply(callback, self, args);
  } finally {
    swapFrame(outer);
  }
};

/** For a callback whose outcome settles a promise. */
export const callAwaited: Call = (frame, callback, self, args) =>
  callPlain(frame, () => carry(apply(callback, self, args)), self, args);

/**
 * For a method that may call back before it returns. A caller with no frame gets an empty one, or
 * the callback would take it for the browser, and fall back on the frame of an earlier caller.
 */
export const asCaller: Trap = (original, self, args) =>
  callPlain(currentFrame() ?? [], original, self, args);
