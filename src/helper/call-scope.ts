// The helper that transformed code calls. Published code depends on these method names, so the
// protocol only grows. It is written down in CONTRIBUTING.md.
import type { Frame, Key } from "../core/frame.js";
import { currentFrame, setFrame, slot, type OnResume } from "../core/slot.js";
import { leaveUnctx } from "../core/unctx.js";
import { isObject } from "../core/values.js";
import { carry, carryAwaited, isNativePromise } from "./thenable.js";
import { createView, type Step } from "./view.js";

const enum State {
  /** Running on the caller's stack, in the caller's frame: there is nothing to hand back. */
  Started,
  /** Running on an empty stack, as nearly always: there is only the slot to clear. */
  Resumed,
  /** Running inside another's frame, which is kept in `_outer`, or while someone listens. */
  Nested,
  Awaiting,
  /** Suspended where a caller of `next`, rather than the engine, may be the one to resume. */
  Yielding,
}

/**
 * One call of one async function. `suspend` and `resume` are both safe to repeat. It writes the slot
 * itself: V8 would not inline a function that is skipped whenever a call starts.
 */
export class CallScope {
  _state = State.Started;
  _frame: Frame | undefined;
  _key: Key | undefined;
  _value: unknown;
  _onResume: OnResume | undefined;
  _onExit: ReturnType<OnResume> | undefined;
  _outer: Frame | undefined;
  _held: unknown;
  readonly _keepsUnctx: boolean;

  constructor(keepsUnctx: boolean) {
    this._keepsUnctx = keepsUnctx;
  }

  /** Never a thenable, whatever `Object.prototype` holds. */
  get then(): undefined {
    return undefined;
  }

  /** Hands the frame back, and gives what to await in place of `value`. */
  suspend(value?: unknown): unknown {
    if (isObject(value) && !isNativePromise(value)) value = this._carry(value);
    this._leave(State.Awaiting);
    return value;
  }

  /** Enters the frame again, and gives the result of the await or yield. */
  resume(value?: unknown): unknown {
    if (this._state > State.Nested) {
      const outer = slot.key === undefined ? slot.frame : currentFrame();
      if (outer === undefined || this._state === State.Awaiting) {
        slot.frame = this._frame;
        slot.key = this._key;
        slot.value = this._value;
      }
      this._state = State.Resumed;
      if (outer !== undefined || this._onResume) {
        this._outer = outer;
        this._state = State.Nested;
        this._onExit = this._onResume?.();
      }
    }
    return value === this ? this._held : value;
  }

  exit(): void {
    if (this._state === State.Resumed) slot.frame = slot.key = slot.value = undefined;
    else if (this._state === State.Nested) {
      this._onExit?.();
      setFrame(this._outer);
      this._outer = this._onExit = undefined;
    }
  }

  /** `suspend` for a value that a generator yields or returns. */
  yield(value?: unknown): unknown {
    value = carryAwaited(value);
    this._leave(State.Yielding);
    return value;
  }

  /** Gives what an async function returns in place of `value`. */
  return(value: unknown): unknown {
    return carry(value);
  }

  /** `suspend` where a rejection runs user code before any statement can resume. */
  guard(value: unknown): unknown {
    // Libraries replace `Promise.resolve` and `then`. Only another `await` takes the same ticks.
    const promise = isNativePromise(value) ? value : (async () => carry(value))();
    void (async () => {
      try {
        await promise;
      } catch {
        // As in `defer`, the string keeps the transform off this function.
        this.resume("keepctx.v1");
      }
    })();
    return this.suspend(promise);
  }

  /** Suspends, and gives the engine a view of an iterable or a resource to work on. */
  watch(target: unknown, delegating?: boolean): unknown {
    const step: Step = (userCode) => {
      this.resume();
      try {
        return userCode();
      } finally {
        this._leave(delegating ? State.Yielding : State.Awaiting);
      }
    };
    return step(() => (isObject(target) ? createView(target, step) : target));
  }

  /**
   * The scope itself is awaited in place of a plain object, whose `then` the engine would read a
   * second time. Inside `suspend`, this closure would cost an allocation at every await.
   */
  _carry(value: object): unknown {
    return carry(value, (object) => ((this._held = object), this));
  }

  _leave(state: State): void {
    // A `throw` into a generator skips `resume`, yet its caller's frame is the one to keep.
    if (this._state > State.Nested) this.resume();
    // The hooks of version 0.1 set only `track`, and listen among unctx's handlers.
    this._onResume = slot.onAwait
      ? slot.onAwait(this._keepsUnctx)
      : this._keepsUnctx || slot.track
        ? leaveUnctx()
        : undefined;
    // Whatever touches the slot clears its key, so one that is still there is the one restored.
    if (this._state !== State.Resumed || slot.key === undefined) {
      this._frame = slot.frame;
      this._key = slot.key;
      this._value = slot.value;
    }
    this.exit();
    this._state = state;
  }
}
