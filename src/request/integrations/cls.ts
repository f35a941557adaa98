import { refuse, withLengthOf } from "../../core/arguments.js";
import { fail } from "../../core/errors.js";
import { wrapListeners, type Callback } from "../../standards/listeners.js";
import { LINK, type Link } from "../channel.js";
import { checkType } from "../checks.js";
import { createRequestContext } from "../store.js";
import type { RequestContext } from "../types.js";
import { checkContext } from "./keys.js";

type Values = Record<PropertyKey, any>;

/** The part of a cls-hooked namespace that needs no `enter` and `exit`. */
export interface ClsNamespace {
  /** The current scope's values, or `null`. */
  readonly active: Values | null;
  get(key: PropertyKey): any;
  set<T>(key: PropertyKey, value: T): T;
  /** Calls `callback` at once in a nested scope, and gives that scope's values. */
  run(callback: (values: Values) => unknown): Values;
  runAndReturn<R>(callback: (values: Values) => R): R;
  runPromise<R>(callback: (values: Values) => PromiseLike<R>): Promise<R>;
  /** Keeps `callback` in the current scope, or in a new one if there is none. */
  bind<F extends (...args: any[]) => unknown>(callback: F): F;
  /** Keeps each listener that is added from now on in the scope where it was added. */
  bindEmitter(emitter: object): void;
}

/**
 * For libraries that ask for cls-hooked: `Sequelize.useCLS(createClsNamespace())`.
 * @param context Where the values live. By default, the namespace has a store of its own.
 */
export function createClsNamespace(
  context: RequestContext<any> = createRequestContext({ name: "cls" }),
): ClsNamespace {
  checkContext(context);
  const { carrier: scopes, isWeak } = (context as typeof context & { [LINK]: Link })[LINK].channel;
  if (isWeak) {
    fail(
      "KEEPCTX_BAD_ARGUMENT",
      "A cls namespace cannot use a weak store, since work goes on after its run() returns. Leave the argument out, for a store of its own.",
    );
  }
  const emitters = new WeakSet<object>();

  function runAndReturn<R>(callback: (values: Values) => R): R {
    checkType("The callback", callback, "function");
    // Boxed, or `run` would follow a promise with one of its own, whose rejection nobody handles.
    return context.run({}, () => ({ result: callback(context.use()) })).result;
  }

  /** Enters this namespace's scope alone: every other context stays the caller's. */
  function bind(callback: Callback, values?: Values): any {
    checkType("The callback", callback, "function");
    if (values && values !== context.tryUse()) {
      const expected = "left out (call bind inside the scope to keep)";
      refuse("KEEPCTX_BAD_ARGUMENT", "The second argument of bind", expected, values);
    }
    const scope = scopes.tryUse() ?? runAndReturn(scopes.tryUse)!;
    return withLengthOf(callback, function (this: unknown, ...args: unknown[]) {
      return scopes.run(scope, () => Reflect.apply(callback, this, args));
    });
  }

  /** As in cls-hooked, a listener that is added outside any scope is bound anew for each event. */
  const bindListener = (listener: Callback): Callback =>
    context.tryUse()
      ? bind(listener)
      : withLengthOf(listener, function (this: unknown, ...args: unknown[]) {
          return bind(listener).apply(this, args);
        });

  return {
    get active() {
      return context.tryUse();
    },
    get: context.get,
    set: (key, value) => (context.set(key, value), value),
    run(callback) {
      checkType("The callback", callback, "function");
      return runAndReturn((values) => (callback(values), values));
    },
    runAndReturn,
    runPromise(callback) {
      checkType("The callback", callback, "function");
      return context.run({}, () => callback(context.use()));
    },
    bind,
    bindEmitter(emitter) {
      if (!emitters.has(emitter) && !wrapListeners(emitter, bindListener)) {
        const expected = "an EventEmitter or an EventTarget";
        refuse("KEEPCTX_BAD_ARGUMENT", "The argument of bindEmitter", expected, emitter);
      }
      emitters.add(emitter);
      return emitter;
    },
  };
}
