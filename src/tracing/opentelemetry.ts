// `ROOT_CONTEXT` is compared by identity, so the API cannot be imported for its types alone.
import { ROOT_CONTEXT, type Context, type ContextManager } from "@opentelemetry/api";
import { withLengthOf } from "../core/arguments.js";
import { createKey, extend, read } from "../core/frame.js";
import { nativeCarrier } from "../core/native.js";
import type { NativeCarrier } from "../core/native-types.js";
import { currentFrame, enterFrame, readSlot, runWithValue } from "../core/slot.js";
import type { RunScope } from "../standards/async-local-storage.js";
import { wrapListeners, type Callback } from "../standards/listeners.js";
import { exposeHelper } from "../helper/open-scope.js";

exposeHelper();

/** Only `attach` needs more of the host's class than `run`. */
type EnterableCarrier = NativeCarrier & { enterWith: typeof enterFrame };

/**
 * A context manager for OpenTelemetry, with which spans keep their parents in a browser.
 *
 * @example
 * provider.register({ contextManager: new KeepctxContextManager() });
 */
export class KeepctxContextManager implements ContextManager {
  #key = createKey();
  readonly #native = nativeCarrier() as EnterableCarrier | undefined;
  readonly #emitters = new WeakSet<object>();

  /** The context of the running code. */
  active(): Context {
    const context = this.#native
      ? read<Context | null>(this.#native.getStore(), this.#key, null)
      : readSlot<Context | null>(this.#key, null);
    return context ?? ROOT_CONTEXT;
  }

  /** Calls `callback` with `context` active. */
  with<Args extends unknown[], F extends (...args: Args) => ReturnType<F>>(
    context: Context,
    callback: F,
    thisArg?: ThisParameterType<F>,
    ...args: Args
  ): ReturnType<F> {
    const call = () => Reflect.apply(callback, thisArg, args);
    return this.#native
      ? this.#native.run(extend(this.#native.getStore(), this.#key, context), call)
      : runWithValue(this.#key, context, call);
  }

  /** Makes `context` active for the running callback and what it starts, until disposed. */
  attach(context: Context): RunScope {
    let earlier: Context | undefined = this.active();
    const dispose = () => {
      if (earlier) this.#enter(earlier);
      earlier = undefined;
    };
    this.#enter(context);
    return { dispose, [Symbol.dispose ?? Symbol.for("Symbol.dispose")]: dispose } as RunScope;
  }

  /** Binds a function, or the listeners that an EventEmitter or EventTarget is given from now on. */
  bind<T>(context: Context, target: T): T {
    const wrap = (callback: Callback): Callback => {
      const run = this.with.bind(this, context, callback);
      return withLengthOf(callback, function (this: unknown, ...args: unknown[]) {
        return run(this, ...args);
      });
    };
    if (typeof target === "function") return wrap(target as Callback) as T;
    // As with OpenTelemetry's manager for Node, an emitter keeps the first context it is bound to.
    if (!this.#emitters.has(target as object) && wrapListeners(target, wrap)) {
      this.#emitters.add(target as object);
    }
    return target;
  }

  /** There is nothing to start: a new manager is ready. */
  enable(): this {
    return this;
  }

  /** Forgets every context in flight. */
  disable(): this {
    this.#key = createKey();
    return this;
  }

  #enter(context: Context): void {
    if (this.#native) this.#native.enterWith(extend(this.#native.getStore(), this.#key, context));
    else enterFrame(extend(currentFrame(), this.#key, context));
  }
}
