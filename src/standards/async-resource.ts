import { snapshot } from "../core/snapshot.js";
import { refuse, withLengthOf } from "../core/arguments.js";
import { createLife, destroy, executionAsyncId, init, runInLife, type Life } from "./lifecycle.js";

/** The options of `new AsyncResource()`. */
export interface AsyncResourceOptions {
  /** The default is `executionAsyncId()`. */
  triggerAsyncId?: number;
  /** Only `emitDestroy` calls the `destroy` hooks. By default, being collected does too. */
  requireManualDestroy?: boolean;
}

type AnyFunction = (...args: any[]) => any;

/** Node's `AsyncResource`: captures every context when it is made. */
export class AsyncResource {
  readonly #run = snapshot();
  readonly #life: Life;

  constructor(type: string, options: number | AsyncResourceOptions = {}) {
    if (typeof type !== "string") refuse("ERR_INVALID_ARG_TYPE", "type", "a string", type);
    const { triggerAsyncId: id = executionAsyncId(), requireManualDestroy } =
      typeof options === "number" ? { triggerAsyncId: options } : options;
    if (!Number.isSafeInteger(id) || id < -1) {
      throw Object.assign(new RangeError("triggerAsyncId must be an integer, -1 or more."), {
        code: "ERR_INVALID_ASYNC_ID",
      });
    }
    this.#life = createLife(this, id);
    init(this.#life, type, !requireManualDestroy);
  }

  static bind<F extends AnyFunction>(callback: F, type?: string, thisArg?: unknown): F {
    return new AsyncResource(type || callback?.name || "bound-anonymous-fn").bind(
      callback,
      thisArg,
    );
  }

  /** Without `thisArg`, the caller's `this` passes through. */
  bind<F extends AnyFunction>(callback: F, thisArg?: unknown): F {
    if (typeof callback !== "function") {
      refuse("ERR_INVALID_ARG_TYPE", "callback", "a function", callback);
    }
    const run = this.runInAsyncScope.bind(this, callback);
    return withLengthOf(callback, function bound(this: unknown, ...args: unknown[]) {
      return run(thisArg === undefined ? this : thisArg, ...args);
    } as F);
  }

  runInAsyncScope<This, Args extends unknown[], R>(
    callback: (this: This, ...args: Args) => R,
    thisArg?: This,
    ...args: Args
  ): R {
    return this.#run(runInLife, this.#life, () => Reflect.apply(callback, thisArg, args)) as R;
  }

  asyncId(): number {
    return this.#life.id;
  }

  triggerAsyncId(): number {
    return this.#life.triggerId;
  }

  emitDestroy(): this {
    destroy(this.#life);
    return this;
  }
}
