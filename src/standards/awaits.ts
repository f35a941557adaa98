// Makes each transformed await a resource, with no code in the helper, and for every copy of it.
// The helper calls unctx's handlers as it suspends and resumes. That a function has stopped running
// shows only in the slot, where it puts back the frame that it found. So the slot is watched.
import type { Frame } from "../core/frame.js";
import { currentFrame, shared } from "../core/slot.js";
import { unctxHandlers } from "../core/unctx.js";
import { createLife, destroy, enter, executionAsyncId, init } from "./lifecycle.js";

/** A copy is told from the original by identity. A copy of no frame is empty, and says so. */
type Copy = Frame & { _isAbsent?: boolean };

const copyOf = (frame?: Copy): Copy =>
  Object.assign([...(frame ?? [])], { _isAbsent: !frame || frame._isAbsent });

/** Gives the function that stops it, and leaves the slot and the handlers as they were. */
export const followAwaits = (): (() => void) => {
  let frame: Copy | undefined = currentFrame();
  let previous: Frame | undefined;
  let key: unknown;
  /** True as a call puts its frame back, and after a resume. Any other change of frame begins by reading it. */
  let wroteKey: boolean | undefined;
  /** Set while a resumed function runs. */
  let leave: (() => void) | undefined;
  /** What that function will put back. Until then the slot gets only copies, so no other call can. */
  let outer: Frame | undefined;

  const handler = () => {
    const saved = currentFrame();
    const life = createLife();
    init(life, "PROMISE", true);

    return () => {
      // A generator that `next` resumes is part of its caller's run instead, as in Node.
      if (wroteKey && !executionAsyncId()) {
        outer = previous;
        frame = copyOf(frame);
        leave = enter(life);
      } else if (frame?._isAbsent) {
        // The helper took a copy for a caller's context. With none, a generator keeps its own.
        frame = copyOf(saved);
      }
      destroy(life);
    };
  };

  const handlers = unctxHandlers().add((shared.onAwait = handler));
  Object.defineProperties(shared, {
    key: {
      get: () => key,
      set(next) {
        wroteKey = true;
        key = next;
      },
    },
    frame: {
      get: () => ((wroteKey = false), frame),
      set(next) {
        const end = next === outer && leave;
        if (end && wroteKey) {
          leave = undefined;
          end();
        } else if (end) next = copyOf(next);
        previous = frame;
        frame = next;
      },
    },
  });

  return () => {
    handlers.delete(handler);
    shared.onAwait = undefined;
    wroteKey = false;
    Object.defineProperties(shared, {
      key: { value: key, writable: true },
      frame: { value: frame, writable: true },
    });
    // Accessors made V8 turn the slot into a hash table. Walking it as a prototype undoes that.
    for (const _ in { __proto__: shared });
  };
};
