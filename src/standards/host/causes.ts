// A page may keep a request or an event long after the work is done. So they hold their frame in a
// cell, which is emptied then.
import type { Frame } from "../../core/frame.js";
import { globalObject } from "./environment.js";

/** The task that an event comes from. */
export interface Cause {
  _frame: Frame | undefined;
}

/** By request, and by event: a listener may start the request again before the next one runs. */
export const causes = new WeakMap<object, Cause | undefined>();

/** Saved ahead of the patches, and of any fake clock. */
const { setTimeout } = globalObject;

const finished = new Set<Cause>();

/** Empties it in a later task. A microtask would come before an event's other listeners. */
export const release = (cause: Cause | undefined): void => {
  if (!cause?._frame) return;
  if (!finished.size) {
    setTimeout(() => {
      for (const each of finished) each._frame = undefined;
      finished.clear();
    });
  }
  finished.add(cause);
};
