// `ROOT_CONTEXT` is compared by identity, so the API cannot be imported for its types alone.
import { ROOT_CONTEXT, type Context, type ContextManager } from "@opentelemetry/api";
import { withLengthOf } from "../core/arguments.js";
import { Variable } from "../standards/async-context.js";
import { wrapListeners, type Callback } from "../standards/listeners.js";

/** `provider.register({ contextManager: new KeepctxContextManager() })` */
export class KeepctxContextManager implements ContextManager {
  #active = new Variable<Context>();
  readonly #emitters = new WeakSet<object>();

  active(): Context {
    return this.#active.get() ?? ROOT_CONTEXT;
  }

  with<Args extends unknown[], F extends (...args: Args) => ReturnType<F>>(
    context: Context,
    callback: F,
    thisArg?: ThisParameterType<F>,
    ...args: Args
  ): ReturnType<F> {
    return this.#active.run(context, () => Reflect.apply(callback, thisArg, args));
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
    this.#active = new Variable();
    return this;
  }
}
