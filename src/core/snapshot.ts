import { withLengthOf } from "./arguments.js";
import type { Frame } from "./frame.js";
import { currentFrame, runInFrame, shared } from "./slot.js";

/** Calls `callback(...args)` in the contexts that were captured. */
export type Snapshot = <R, Args extends unknown[]>(
  callback: (...args: Args) => R,
  ...args: Args
) => R;

/** A carrier made after the capture has no frame in the list, and so is entered empty. */
const restorer = (frame: Frame = [], nativeFrames: (Frame | undefined)[] = []): Snapshot => {
  return (callback, ...args) => {
    let run = () => runInFrame(frame, () => callback(...args));
    let index = 0;
    for (const native of shared.natives.values()) {
      const inner = run;
      const nativeFrame = nativeFrames[index++];
      run = () => native.run(nativeFrame, inner);
    }
    return run();
  };
};

/**
 * Captures every context, to run any number of callbacks in later.
 *
 * @example
 * const run = snapshot();
 * queue.push(() => run(job));
 */
export const snapshot = (): Snapshot => {
  const nativeFrames = [...shared.natives.values()].map((native) => native.getStore());
  return restorer(currentFrame(), nativeFrames);
};

/**
 * Makes `callback` run in the current contexts, whoever calls it. `this` and arguments pass through.
 *
 * @example
 * setTimeout(bind(() => console.log(useUser())), 100);
 */
export const bind = <This, Args extends unknown[], R>(
  callback: (this: This, ...args: Args) => R,
): ((this: This, ...args: Args) => R) => {
  const run = snapshot();
  return withLengthOf(callback, function (this: This, ...args: Args) {
    return run(() => Reflect.apply(callback, this, args));
  });
};

/**
 * Calls `callback(...args)` with no context, so that what it starts keeps no value alive.
 *
 * @example
 * detach(() => setInterval(refreshCache, 60_000));
 */
export const detach: Snapshot = /* @__PURE__ */ restorer();
