import { openScope, Trait } from "./open-scope.js";
import { currentFrame, defer, enterFrame, NativePromise, shared, swapFrame } from "../core/slot.js";
import { carryAwaited } from "./thenable.js";
import { leaveUnctx } from "../core/unctx.js";

/**
 * Keeps context across one await without the plugin. Await that very promise first.
 *
 * @example
 * const [promise, restore] = executeAsync(() => load());
 * const user = await promise;
 * restore();
 */
export const executeAsync: <T>(callback: () => T | PromiseLike<T>) => [Promise<T>, () => void] = (
  callback,
  traits: number = Trait.Wrapped,
): any => {
  if (callback) return executeByHand(callback);
  // Transformed code calls it with no callback, so that re-exporting this one name is enough.
  return openScope(traits);
};

const executeByHand = (callback: () => unknown) => {
  shared.usesSlot = true;
  const frame = currentFrame();
  const restoreUnctx = leaveUnctx();
  const restore = () => {
    enterFrame(frame);
    restoreUnctx?.();
  };
  const source = carryAwaited(callback());

  // Settling queues the caller's reaction, so the jobs queued around it run right before and after.
  // oxlint-disable-next-line no-async-promise-executor -- It cannot throw.
  const promise = new NativePromise(async (resolve, reject) => {
    try {
      resolve(await source);
    } catch (error) {
      // A rejection skips the caller's own call of `restore`.
      defer(restore);
      reject(error);
    }
    defer(() => swapFrame());
  });
  return [promise, restore];
};
