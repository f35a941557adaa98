import { fail } from "./errors.js";
import { createKey, extend, read } from "./frame.js";
import { nativeCarrier } from "./native.js";
import type { NativeCarrierClass } from "./native-types.js";
import { currentFrame, readSlot, runWithValue, shared, swapFrame } from "./slot.js";
import { joinUnctx } from "./unctx.js";

/** Every member works detached: `export const useThing = ctx.use`. */
export interface UseContext<T> {
  /** The current value. Throws when there is none. */
  use: () => T;
  /** The current value, or `null` when there is none. */
  tryUse: () => T | null;
  /** Calls `callback` with `value` current. Throws if that would hide a different value. */
  call: <R>(value: T, callback: () => R) => R;
  /** Like `call`, but never conflicts, and gives the result or the error as a promise. */
  callAsync: <R>(value: T, callback: () => R | PromiseLike<R>) => Promise<R>;
  /** Calls `callback(...args)` with `value` current, hiding any outer value on purpose. */
  run: <R, Args extends unknown[]>(value: T, callback: (...args: Args) => R, ...args: Args) => R;
  /** Sets the singleton: the value seen outside any call. */
  set: (value?: T, replace?: boolean) => void;
  /** Clears the singleton. */
  unset: () => void;
}

export interface ContextOptions {
  /** Carry the value with `AsyncLocalStorage` where there is one, so no transform is needed. */
  asyncContext?: boolean;
  /** The class for `asyncContext`. The default is the global one, else Node's. */
  AsyncLocalStorage?: NativeCarrierClass;
  /** Shown in errors. */
  name?: string;
}

let warned: boolean | undefined;

/** A lazy thenable does its work in `then`, so that is called now. A plain promise is passed on. */
const toPromise = (result: any): Promise<any> =>
  typeof result?.then === "function" && result.constructor !== Promise
    ? new Promise((resolve, reject) => result.then(resolve, reject))
    : Promise.resolve(result);

export function createContext<T = any>(options: ContextOptions = {}): UseContext<T> {
  joinUnctx();
  const native = options.asyncContext && nativeCarrier(options.AsyncLocalStorage);
  if (options.asyncContext && !native && !shared.patched && !warned) {
    warned = true;
    console.warn("[keepctx] AsyncLocalStorage is not available: use keepctx/plugin.");
  }

  const label = options.name ? ` (${JSON.stringify(options.name)})` : "";
  const key = createKey();
  let singleton: T | undefined;
  /** The value of the innermost call that is on the stack right now. */
  let enclosing: T | undefined;

  const current = () =>
    native ? read(native.getStore(), key, singleton) : readSlot(key, singleton);

  const enter = <R>(value: T, callback: () => R): R => {
    const outer = enclosing;
    enclosing = value;
    try {
      return native
        ? native.run(extend(native.getStore(), key, value), callback)
        : runWithValue(key, value, callback);
    } finally {
      enclosing = outer;
    }
  };

  /** False for a value that came across an await, and for a call that `bind` or `detach` hides. */
  const isEnclosed = () => enclosing !== undefined && Object.is(enclosing, current());

  const checkConflict = (value: T | undefined) => {
    const held = isEnclosed() ? enclosing : singleton;
    if (held !== undefined && !Object.is(held, value) && !Object.is(current(), value)) {
      fail(
        "KEEPCTX_CONFLICT",
        `Context conflict${label}: another value is set. Use run() to nest, or set(value, true).`,
      );
    }
  };

  const replaceWith = (value: T | undefined) => {
    // As in unctx, the rest of an enclosing call sees the change too.
    if (!native && isEnclosed()) swapFrame(extend(currentFrame(), key, (enclosing = value)));
    singleton = value;
  };

  return {
    use() {
      const value = current();
      return value === undefined
        ? fail(
            "KEEPCTX_UNAVAILABLE",
            `Context is not available${label}. Use it inside call(). After an await, use withAsyncContext() and keepctx/plugin; in a callback, use bind().`,
          )
        : value;
    },
    tryUse: () => current() ?? null,
    call(value, callback) {
      checkConflict(value);
      return enter(value, callback);
    },
    callAsync(value, callback) {
      try {
        return enter(value, () => toPromise(callback()));
      } catch (error) {
        return Promise.reject(error);
      }
    },
    run: (value, callback, ...args) => enter(value, () => callback(...args)),
    set(value, replace) {
      if (!replace) checkConflict(value);
      replaceWith(value);
    },
    unset: () => replaceWith(undefined),
  };
}
