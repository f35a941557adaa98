// The ways to call a page's code in a frame. They share no function with the core, so that
// keepctx/sentry finds all of the polyfill's stack frames in one stretch of a bundle.
import type { Frame } from "../../core/frame.js";
import { currentFrame, swapFrame } from "../../core/slot.js";
import { carry } from "../../helper/thenable.js";
import { withOrigin } from "../rejections.js";
import type { Method } from "./environment.js";
import { lastThrow, noteThrow } from "./failures.js";
import type { Trap } from "./patch.js";

/** Runs `callback` in `frame`. Those below differ in what the host does with the outcome. */
export type Call = (
  frame: Frame | undefined,
  callback: Method,
  self: unknown,
  args: unknown[],
) => unknown;

/** For a callback whose outcome is its caller's business. */
export const callPlain: Call = (frame, callback, self, args) => {
  const outer = swapFrame(frame);
  try {
    return Reflect.apply(callback, self, args);
  } finally {
    swapFrame(outer);
  }
};

/** For a callback whose outcome settles a promise. */
export const callAwaited: Call = (frame, callback, self, args) =>
  callPlain(frame, () => carry(Reflect.apply(callback, self, args)), undefined, []);

const reporting =
  (isMicrotask: boolean): Call =>
  (frame, callback, self, args) => {
    const outer = swapFrame(frame);
    const earlierThrow = lastThrow();
    let hasReturned = false;
    try {
      const result = withOrigin(Reflect.apply(callback, self, args));
      hasReturned = true;
      return result;
    } finally {
      const inner = swapFrame(outer);
      if (!hasReturned) noteThrow(inner, earlierThrow, !isMicrotask && !outer);
    }
  };

/** For a callback whose exception the browser reports. */
export const callReported = reporting(false);

/** `callReported` for a microtask. */
export const callMicrotask = reporting(true);

/**
 * For a method that may call back before it returns. A caller with no frame gets an empty one, or
 * the callback would take it for the browser, and fall back on the frame of an earlier caller.
 */
export const asCaller: Trap = (original, self, args) =>
  callPlain(currentFrame() ?? [], original, self, args);
