import { fail } from "./errors.js";
import { createKey, extend, read } from "./frame.js";
import { nativeCarrier } from "./native.js";
import type { NativeCarrier, NativeCarrierClass } from "./native-types.js";
import { currentFrame, readSlot, runWithValue, shared, swapFrame } from "./slot.js";
import { joinUnctx } from "./unctx.js";
import { isPromise, pinDuring, type Pins } from "./weak.js";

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
  /**
   * Hold an object only weakly once its call has returned, or that call's promise has settled. A
   * timer that outlives the call then keeps nothing alive, and may find no value.
   */
  weak?: boolean;
  /** Shown in errors. */
  name?: string;
}

/** A lazy thenable does its work in `then`, so that is called now. A plain promise is passed on. */
const toPromise = (result: any): Promise<any> =>
  typeof result?.then === "function" && result.constructor !== Promise
    ? new Promise((resolve, reject) => result.then(resolve, reject))
    : Promise.resolve(result);

export const createContext = <T = any>(options?: ContextOptions): UseContext<T> =>
  prepareContext<T>(options?.name)(options);

/** Gives a function that turns options on, now or later, and gives the one context. */
export const prepareContext = <T>(name?: string): ((options?: ContextOptions) => UseContext<T>) => {
  joinUnctx();
  const label = name ? ` (${JSON.stringify(name)})` : "";
  const key = createKey();
  /** `null` where `asyncContext` found no class. */
  let native: NativeCarrier | null | undefined;
  let pins: Pins | undefined;
  let singleton: T | undefined;
  /** The value of the innermost call that is on the stack right now. */
  let enclosing: T | undefined;
  /** It was given async work that only the transform can follow. */
  let needsTransform: boolean | undefined;

  /** Kept this small, so that V8 inlines a plain context's whole call. */
  const current = () =>
    native === undefined && pins === undefined ? readSlot(key, singleton) : readWithOptions();

  const readWithOptions = (): T | undefined => {
    // Calls that began before `asyncContext` was turned on are still on the slot.
    let value = readSlot(key, singleton);
    if (native) value = read(native.getStore(), key, value);
    if (needsTransform && value === undefined && !shared.quiet) {
      shared.quiet = true;
      console.warn("[keepctx] AsyncLocalStorage is not available: use keepctx/plugin.");
    }
    return pins?.has(value) ? (value as WeakRef<any>).deref() : value;
  };

  const store = <R>(value: unknown, callback: () => R): R =>
    native
      ? native.run(extend(native.getStore(), key, value), callback)
      : runWithValue(key, value, callback);

  const enter = <R>(value: T, callback: () => R): R => {
    const outer = enclosing;
    enclosing = value;
    try {
      const result = pins ? pinDuring(pins, value, store, callback) : store(value, callback);
      if (native === null) needsTransform ||= isPromise(result);
      return result;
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
        `Context conflict${label}: a value is set. Use run() or set(value, true).`,
      );
    }
  };

  const set = (value?: T, replace?: boolean) => {
    if (!replace) checkConflict(value);
    // As in unctx, the rest of an enclosing call sees the change too.
    if (!native && isEnclosed()) swapFrame(extend(currentFrame(), key, (enclosing = value)));
    singleton = value;
  };

  const context: UseContext<T> = {
    use() {
      const value = current();
      return value === undefined
        ? fail(
            "KEEPCTX_UNAVAILABLE",
            `Context is not available${label}. Use call() and keepctx/plugin. An await in a helper needs asyncFunctions: "all", or asyncContext on a server.`,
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
    set,
    unset: () => set(undefined, true),
  };

  return (options) => {
    if (options?.asyncContext) native ||= nativeCarrier(options.AsyncLocalStorage) || null;
    if (options?.weak) pins ||= new WeakMap();
    return context;
  };
};
