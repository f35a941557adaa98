// TC39's AsyncContext draft, on the native carrier where there is one.
import { createKey, extend, read } from "../core/frame.js";
import { nativeCarrier } from "../core/native.js";
import { readSlot, runWithValue } from "../core/slot.js";
import { bind, snapshot } from "../core/snapshot.js";
import { refuse } from "../core/arguments.js";
import { exposeHelper } from "../helper/open-scope.js";

exposeHelper();

/** The options of `new AsyncContext.Variable()`. */
export interface VariableOptions<T> {
  name?: string;
  /** What `get` gives outside any `run`. */
  defaultValue?: T;
}

/** A value that follows the code started by `run`. */
export class Variable<T = unknown> {
  readonly #key = createKey();
  readonly #native = nativeCarrier();
  readonly #name: string;
  readonly #defaultValue: T | undefined;

  constructor(options?: VariableOptions<T>) {
    // The draft ignores options that are no object, and tells a missing name from an undefined one.
    const given: VariableOptions<T> = Object(options);
    this.#name = "name" in given ? `${given.name}` : "";
    this.#defaultValue = given.defaultValue;
  }

  get name(): string {
    return this.#name;
  }

  get [Symbol.toStringTag](): string {
    return "AsyncContext.Variable";
  }

  get(): T | undefined {
    return this.#native
      ? read(this.#native.getStore(), this.#key, this.#defaultValue)
      : readSlot(this.#key, this.#defaultValue);
  }

  run<R, Args extends unknown[]>(value: T, callback: (...args: Args) => R, ...args: Args): R {
    const call = () => callback(...args);
    return this.#native
      ? this.#native.run(extend(this.#native.getStore(), this.#key, value), call)
      : runWithValue(this.#key, value, call);
  }
}

/** Captures every variable, and every other keepctx context, when it is made. */
export class Snapshot {
  readonly #run = snapshot();

  /** Makes `callback` run in the current contexts. `this` and arguments pass through. */
  static wrap<This, Args extends unknown[], R>(
    callback: (this: This, ...args: Args) => R,
  ): (this: This, ...args: Args) => R {
    if (typeof callback !== "function") {
      refuse("KEEPCTX_BAD_ARGUMENT", "The argument of Snapshot.wrap", "a function", callback);
    }
    const name = `wrapped ${typeof callback.name === "string" ? callback.name : ""}`;
    return Object.defineProperty(bind(callback), "name", { value: name });
  }

  get [Symbol.toStringTag](): string {
    return "AsyncContext.Snapshot";
  }

  run<R, Args extends unknown[]>(callback: (...args: Args) => R, ...args: Args): R {
    return this.#run(callback, ...args);
  }
}

/**
 * TC39's proposed `AsyncContext`. No global is defined.
 *
 * @example
 * const user = new AsyncContext.Variable<string>();
 * user.run("Ada", () => user.get()); // "Ada"
 */
export const AsyncContext = /* @__PURE__ */ Object.defineProperty(
  { Variable, Snapshot },
  Symbol.toStringTag,
  { value: "AsyncContext", configurable: true },
);

type VariableOf<T> = Variable<T>;
type AnySnapshot = Snapshot;

/** Lets `AsyncContext.Variable<T>` name a type too, as it will once the global exists. */
export declare namespace AsyncContext {
  type Variable<T = unknown> = VariableOf<T>;
  type Snapshot = AnySnapshot;
}
