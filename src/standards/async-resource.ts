import { snapshot } from "../core/snapshot.js";
import { refuse, withLengthOf } from "../core/arguments.js";

export interface AsyncResourceOptions {
  /** The default is `executionAsyncId()`. */
  triggerAsyncId?: number;
  /** Accepted for Node's sake. There are no destroy hooks. */
  requireManualDestroy?: boolean;
}

type AnyFunction = (...args: any[]) => any;

/** Node keeps 0 for "no resource" and 1 for the main script. */
const resources: { lastId: number; running?: AsyncResource } = { lastId: 1 };

/** The id of the resource whose `runInAsyncScope` is on the stack, or 0. */
export const executionAsyncId = (): number => resources.running?.asyncId() ?? 0;

/** The trigger id of the resource whose `runInAsyncScope` is on the stack, or 0. */
export const triggerAsyncId = (): number => resources.running?.triggerAsyncId() ?? 0;

/** Node's `AsyncResource`: captures every context when it is made. */
export class AsyncResource {
  readonly #run = snapshot();
  readonly #id = ++resources.lastId;
  readonly #triggerId: number;

  constructor(type: string, options: number | AsyncResourceOptions = {}) {
    if (typeof type !== "string") refuse("ERR_INVALID_ARG_TYPE", "type", "a string", type);
    const { triggerAsyncId: id = executionAsyncId() } =
      typeof options === "number" ? { triggerAsyncId: options } : options;
    if (!Number.isSafeInteger(id) || id < -1) {
      const error = new RangeError("triggerAsyncId must be an integer, -1 or more.");
      throw Object.assign(error, { code: "ERR_INVALID_ASYNC_ID" });
    }
    this.#triggerId = id;
  }

  static bind<F extends AnyFunction>(callback: F, type?: string, thisArg?: unknown): F {
    return new AsyncResource(type || "bound").bind(callback, thisArg);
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
    const outer = resources.running;
    resources.running = this;
    try {
      return this.#run(() => Reflect.apply(callback, thisArg, args));
    } finally {
      resources.running = outer;
    }
  }

  asyncId(): number {
    return this.#id;
  }

  triggerAsyncId(): number {
    return this.#triggerId;
  }

  /** As in Node with no hook enabled, there is nobody to tell. */
  emitDestroy(): this {
    return this;
  }
}
