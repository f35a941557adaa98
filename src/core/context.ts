import { fail } from "./errors.js";
import { createKey, extend, read } from "./frame.js";
import { nativeCarrier } from "./native.js";
import type { NativeCarrier } from "./native-types.js";
import type { ContextOptions } from "./options.js";
import { currentFrame, readSlot, runWithValue, setFrame, shared } from "./slot.js";
import { isPromise } from "./values.js";
import { pinDuring, type Pins } from "./weak.js";

/** A context. Every member works detached: `export const useThing = ctx.use`. */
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

/**
 * Makes a context: a value that any code inside a call can read, without being passed it.
 *
 * @example
 * const ctx = createContext<User>();
 * export const useUser = ctx.use;
 *
 * ctx.call(ada, () => useUser()); // ada
 */
export const createContext = <T = any>(options?: ContextOptions<T>): UseContext<T> =>
  prepareContext<T>(options?.name)(options);

/** Turns options on, now or later, and gives the one context. */
export type Configure<T> = (options?: ContextOptions<T>) => UseContext<T>;

export const prepareContext = <T>(name?: string): Configure<T> => {
  const label = name ? ` (${JSON.stringify(name)})` : "";
  const key = createKey();
  /** `null` where `asyncContext` found no class. */
  let native: NativeCarrier | null | undefined;
  let pins: Pins | undefined;
  let defaultValue: T | undefined;
  let errorMessage: string | undefined;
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
    const value = read(native?.getStore(), key, readSlot(key, singleton));
    if (needsTransform && value === singleton && !shared.quiet) {
      shared.quiet = true;
      console.warn(
        `[keepctx] AsyncLocalStorage is not available${label}. KEEPCTX_UNAVAILABLE: ${errorMessage ?? "Use keepctx/plugin."}`,
      );
    }
    return pins?.has(value) ? (value as WeakRef<any>).deref() : value;
  };

  const useDefault = (): T =>
    defaultValue === undefined
      ? fail(
          "KEEPCTX_UNAVAILABLE",
          errorMessage ??
            `Context is not available${label}. Use call() and keepctx/plugin. An await in a helper needs asyncFunctions: "all", or asyncContext on a server.`,
        )
      : defaultValue;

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
    // As in unctx, the rest of a call sees the change too, unless AsyncLocalStorage holds its value.
    if (!native && currentFrame()?.includes(key)) {
      if (isEnclosed()) enclosing = value;
      setFrame(extend(currentFrame(), key, value));
    }
    singleton = value;
  };

  const context: UseContext<T> = {
    use() {
      const value = current();
      return value === undefined ? useDefault() : value;
    },
    tryUse() {
      const value = current();
      return value === undefined ? (defaultValue ?? null) : value;
    },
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
    if (options?.asyncContext) native ||= nativeCarrier(options.AsyncLocalStorage) ?? null;
    if (options?.weak) pins ??= new WeakMap();
    // Two versions of a library may share a key, and each may bring these. The first stays.
    errorMessage ??= options?.errorMessage;
    if (defaultValue === undefined) defaultValue = options?.defaultValue;
    return context;
  };
};

/** A lazy thenable does its work in `then`, so that is called now. A plain promise is passed on. */
const toPromise = (result: any): Promise<any> => {
  return typeof result?.then === "function" && result.constructor !== Promise
    ? new Promise((resolve, reject) => result.then(resolve, reject))
    : Promise.resolve(result);
};
