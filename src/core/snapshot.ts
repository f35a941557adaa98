import { withLengthOf } from "./arguments.js";
import type { Frame } from "./frame.js";
import { currentFrame, runInFrame, shared } from "./slot.js";

/** Calls `callback(...args)` in the contexts that were captured. */
export type Snapshot = <R, Args extends unknown[]>(
  callback: (...args: Args) => R,
  ...args: Args
) => R;

/** A carrier made after the capture has no frame in the list, and so is entered empty. */
const restorer =
  (frame: Frame = [], nativeFrames: (Frame | undefined)[] = []): Snapshot =>
  (callback, ...args) =>
    [...shared.natives.values()].reduce(
      (inner, native, index) => () => native.run(nativeFrames[index], inner),
      () => runInFrame(frame, () => callback(...args)),
    )();

/** Captures every context, to run any number of callbacks in later. */
export const snapshot = (): Snapshot =>
  restorer(
    currentFrame(),
    [...shared.natives.values()].map((native) => native.getStore()),
  );

/** Makes `callback` run in the current contexts, whoever calls it. `this` and arguments pass through. */
export const bind = <This, Args extends unknown[], R>(
  callback: (this: This, ...args: Args) => R,
): ((this: This, ...args: Args) => R) => {
  const run = snapshot();
  return withLengthOf(callback, function (this: This, ...args: Args) {
    return run(() => Reflect.apply(callback, this, args));
  });
};

/** Calls `callback(...args)` with no context, so that what it starts keeps no value alive. */
export const detach: Snapshot = /* @__PURE__ */ restorer();
