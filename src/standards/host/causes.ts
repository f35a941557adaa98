// A page may keep a request or an event long after the work is done. So they hold their frame in a
// cell, which is emptied then.
import type { Frame } from "../../core/frame.js";
import { globalObject } from "./environment.js";

/** The task that an event comes from. */
export interface Cause {
  frame: Frame | undefined;
}

/** Settled at an event's first listener, which may start the request again before the next runs. */
export const eventCauses = new WeakMap<object, Cause | undefined>();

/** Saved ahead of the patches, and of any fake clock. */
const { setTimeout } = globalObject;

const finished = new Set<Cause>();

function emptyFinished(): void {
  for (const cause of finished) cause.frame = undefined;
  finished.clear();
}

/** Empties it in a later task. A microtask would come before an event's other listeners. */
export function release(cause: Cause | undefined): void {
  if (!cause?.frame) return;
  if (finished.size === 0) setTimeout(emptyFinished);
  finished.add(cause);
}
