import { createKey, extend, read } from "../core/frame.js";
import { currentFrame, enterFrame, readSlot, shared, swapFrame } from "../core/slot.js";
import { snapshot, type Snapshot } from "../core/snapshot.js";
import { refuse } from "../core/arguments.js";
import { AsyncResource } from "./async-resource.js";
import { withOrigin } from "./rejections.js";
import { exposeHelper } from "../helper/open-scope.js";

exposeHelper();
// A function that starts outside any store may still call `enterWith`.
shared.usesSlot = true;

/** The options of `new AsyncLocalStorage()`. */
export interface AsyncLocalStorageOptions<T> {
  /** What `getStore` gives outside any `run`. */
  defaultValue?: T;
  name?: string;
}

/** `Symbol.dispose`, where the user's `lib` declares it. */
type DisposeKey = SymbolConstructor extends { dispose: infer Key extends symbol } ? Key : never;

/** Puts the earlier store back when disposed, by hand or by `using`. */
export type RunScope = Record<"dispose" | DisposeKey, () => void>;

/** Frames are immutable, so a store sits in a cell that `disable` can empty. */
type Cell<T> = [store?: T];

/**
 * Node 24's `AsyncLocalStorage`, for a browser. The plugin carries its store across `await`, and
 * `keepctx/polyfill` into callbacks.
 *
 * @example
 * const storage = new AsyncLocalStorage<string>();
 * storage.run("Ada", () => storage.getStore()); // "Ada"
 */
export class AsyncLocalStorage<T = unknown> {
  readonly #key = createKey();
  readonly #defaultValue: T | undefined;
  readonly #name: string;

  constructor(options: AsyncLocalStorageOptions<T> = {}) {
    if (typeof options !== "object" || !options || Array.isArray(options)) {
      refuse("ERR_INVALID_ARG_TYPE", "options", "an object", options);
    }
    const { defaultValue, name = "" } = options;
    this.#defaultValue = defaultValue;
    this.#name = `${name}`;
  }

  static bind<F extends (...args: any[]) => any>(callback: F): F {
    return AsyncResource.bind(callback);
  }

  static snapshot(): Snapshot {
    return snapshot();
  }

  get name(): string {
    return this.#name;
  }

  getStore(): T | undefined {
    const cell = this.#cell();
    return cell?.length ? cell[0] : this.#defaultValue;
  }

  run<R, Args extends unknown[]>(store: T, callback: (...args: Args) => R, ...args: Args): R {
    if (Object.is(store, this.getStore())) return Reflect.apply(callback, null, args);
    const outer = currentFrame();
    const inner = extend(outer, this.#key, [store]);
    swapFrame(inner);
    try {
      return withOrigin(Reflect.apply(callback, null, args));
    } finally {
      // As in Node, only this store is put back: another instance's `enterWith` outlives the call.
      const left = currentFrame();
      swapFrame(left === inner ? outer : extend(left, this.#key, read(outer, this.#key, null)));
    }
  }

  exit<R, Args extends unknown[]>(callback: (...args: Args) => R, ...args: Args): R {
    return this.run(undefined as T, callback, ...args);
  }

  /** Sets the store for the rest of the running callback, and for what it goes on to start. */
  enterWith(store: T): void {
    enterFrame(extend(currentFrame(), this.#key, [store]));
  }

  /** `enterWith`, until the result is disposed. */
  withScope(store: T): RunScope {
    const earlier = [this.getStore() as T];
    const dispose = () => earlier.splice(0).forEach((store) => this.enterWith(store));
    this.enterWith(store);
    return { dispose, [Symbol.dispose ?? Symbol.for("Symbol.dispose")]: dispose } as RunScope;
  }

  /** Drops the current store, also for the callbacks that have captured it. */
  disable(): void {
    this.#cell()?.pop();
  }

  #cell() {
    return readSlot<Cell<T> | null>(this.#key, null);
  }
}
