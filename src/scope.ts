// The helper that transformed code calls. Published code depends on these method names, so the
// protocol only grows. It is written down in docs/architecture.md.
import type { Frame } from "./frame.js";
import { currentFrame, NativePromise, shared, swapFrame } from "./slot.js";
import { carry, isNativePromise, isObject } from "./thenable.js";
import { leaveUnctx } from "./unctx.js";

const enum State {
  /** Running on the caller's stack, in the caller's frame: there is nothing to hand back. */
  Started,
  Resumed,
  Awaiting,
  /** Suspended where a caller of `next`, rather than the engine, may be the one to resume. */
  Yielding,
}

const HELD = /* @__PURE__ */ Symbol();

/** One call of one async function. `suspend` and `resume` are both safe to repeat. */
export class Scope {
  _state = State.Started;
  _frame: Frame | undefined;
  _outer: Frame | undefined;
  _restoreUnctx: (() => void) | undefined;
  _held: unknown;

  /** Hands the frame back, and gives what to await in place of `value`. */
  suspend(value?: unknown): unknown {
    // Awaiting a token in place of a plain object keeps the engine from reading `then` again.
    if (isObject(value) && !isNativePromise(value)) value = carry((this._held = value), HELD);
    this._leave(State.Awaiting);
    return value;
  }

  /** Enters the frame again, and gives the result of the await or yield. */
  resume(value?: unknown): unknown {
    if (this._state > State.Resumed) {
      this._outer = swapFrame((this._state === State.Yielding && currentFrame()) || this._frame);
      this._state = State.Resumed;
      this._restoreUnctx?.();
    }
    return value === HELD ? this._held : value;
  }

  exit(): void {
    if (this._state === State.Resumed) swapFrame(this._outer);
  }

  /** `suspend` for a value that a generator yields or returns. */
  yield(value?: unknown): unknown {
    if (!isNativePromise(value)) value = carry(value);
    this._leave(State.Yielding);
    return value;
  }

  /** Gives what an async function returns in place of `value`. */
  return(value: unknown): unknown {
    return carry(value);
  }

  /** `suspend` where a rejection runs user code before any statement can resume. */
  guard(value: unknown): unknown {
    const promise = NativePromise.resolve(isNativePromise(value) ? value : carry(value));
    shared.nativeThen.call(promise, null, () => this.resume());
    return this.suspend(promise);
  }

  /** Suspends, and gives the engine a view of an iterable or a resource to work on. */
  watch(target: unknown, delegating?: boolean): unknown {
    const state = delegating ? State.Yielding : State.Awaiting;

    const step = (userCode: () => unknown) => {
      this.resume();
      try {
        return userCode();
      } finally {
        this._leave(state);
      }
    };

    // A proxy leaves the order of reads, the errors and the ticks to the engine.
    const view = (object: Record<PropertyKey, unknown>, sync?: boolean): unknown =>
      new Proxy(
        {},
        {
          get: (_, key) =>
            step(() => {
              const member = object[key];
              if (key === "value") return sync ? carry(member) : member;
              if (typeof member !== "function") return member;
              return (...args: unknown[]) =>
                step(() => {
                  const result: unknown = Reflect.apply(member, object, args);
                  return isObject(result) && !isNativePromise(result)
                    ? view(result, sync || key === Symbol.iterator)
                    : result;
                });
            }),
        },
      );

    return step(() => (isObject(target) ? view(target) : target));
  }

  _leave(state: State): void {
    if (this._state < State.Awaiting) {
      this._restoreUnctx = leaveUnctx();
      this._frame = this._state === State.Resumed ? swapFrame(this._outer) : currentFrame();
    }
    this._state = state;
  }
}
