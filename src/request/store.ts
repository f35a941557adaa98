import { fail } from "../core/errors.js";
import { getChannel, LINK, type Link } from "./channel.js";
import { checkOptions, checkStoreOptions, checkType, checkValues, warnOfOption } from "./checks.js";
import { createLiveValues } from "./live-values.js";
import { isThenable, observe } from "./outcome.js";
import { ABSENT, copyValues, createScope, end, failed, FINISHED } from "./scope.js";
import { lookUp, whenEnded, type RequestScope } from "./scope.js";
import type { RequestContext, RequestContextOptions } from "./types.js";

const logError = (error: unknown) => console.error("[keepctx] A listener failed:", error);
const orUndefined = (value: unknown): any => (value === ABSENT ? undefined : value);

/** Hands what `listener` throws or rejects with to `report`. */
const guard =
  <Event>(listener: (event: Event) => unknown, report: (error: unknown) => void) =>
  (event: Event) => {
    try {
      const result = listener(event);
      if (isThenable(result)) result.then(undefined, report);
    } catch (error) {
      report(error);
    }
  };

/**
 * Makes a store of values for each request. An adapter's `requestScope` opens a scope for every
 * request, and `run` opens one for any other work.
 *
 * @example
 * const context = createRequestContext<{ user: User }>();
 * app.use(requestScope(context));
 * // Anywhere in a request:
 * context.set("user", user);
 * context.get("requestId");
 */
export function createRequestContext<Data extends object = Record<PropertyKey, unknown>>(
  options?: RequestContextOptions<NoInfer<Data>>,
): RequestContext<Data>;
export function createRequestContext(options: RequestContextOptions<any> = {}): RequestContext {
  checkStoreOptions(options);
  const { key: sharedKey, name = sharedKey, onError = logError, weak = false } = options;
  if (sharedKey !== undefined) checkType("The key option", sharedKey, "string");
  checkType("The onError option", onError, "function");
  checkType("The weak option", weak, "boolean");

  const channel = getChannel(sharedKey, options.AsyncLocalStorage);
  const { carrier: scopes, changeListeners, makeWeak } = channel;
  const label = name ? ` (${JSON.stringify(name)})` : "";
  if (weak && makeWeak) makeWeak();
  else if (weak) {
    warnOfOption(`weak has no effect${label}, as keepctx 0.1 made this key. Update that copy.`);
  }
  const report = guard(onError, logError);
  const views = new WeakMap<RequestScope, object>();

  const current = () =>
    scopes.tryUse() ??
    fail(
      "KEEPCTX_NO_SCOPE",
      `No request scope is open${label}. Mount an adapter's requestScope(context) ahead of this code, or call it inside context.run(values, callback).`,
    );

  const get = (key: PropertyKey) => orUndefined(lookUp(scopes.tryUse(), key));

  /** Writing `ABSENT` deletes. */
  function write(scope: RequestScope, key: PropertyKey, value: unknown) {
    if (changeListeners.size === 0) return void (scope.values[key] = value);
    const previous = lookUp(scope, key);
    if (previous === ABSENT && value === ABSENT) return;
    scope.values[key] = value;
    const change = { key, value: orUndefined(value), previous: orUndefined(previous) };
    for (const listener of Array.from(changeListeners)) scopes.run(scope, listener, change as any);
  }

  function viewOf(scope: RequestScope): any {
    if (!views.has(scope)) views.set(scope, createLiveValues(scope, write));
    return views.get(scope);
  }

  const context: RequestContext & { [LINK]: Link } = {
    [LINK]: { channel, options },
    use: () => viewOf(current()),
    tryUse: () => scopes.tryUse() && viewOf(current()),
    get,
    require(key) {
      const value = orUndefined(lookUp(current(), key));
      if (value !== undefined) return value;
      return fail(
        "KEEPCTX_MISSING_KEY",
        `The request scope${label} has no value for ${JSON.stringify(String(key))}. Set it first, or use get().`,
      );
    },
    has: (key) => lookUp(scopes.tryUse(), key) !== ABSENT,
    set(key, value) {
      if (typeof key === "object") checkType("The key (for an object, use assign)", key, "string");
      write(current(), key, value);
    },
    assign(values) {
      checkValues("The argument of assign", values);
      const scope = current();
      const copy = { ...values };
      for (const key of Reflect.ownKeys(copy)) write(scope, key, copy[key]);
    },
    delete(key) {
      const scope = current();
      const wasThere = lookUp(scope, key) !== ABSENT;
      write(scope, key, ABSENT);
      return wasThere;
    },
    toObject: () => copyValues(scopes.tryUse() ?? undefined),
    run(values, callback, runOptions): any {
      checkValues("The first argument of run", values);
      checkType("The second argument of run", callback, "function");
      if (runOptions !== undefined)
        checkOptions("The third argument of run", runOptions, ["inherit"]);
      const { inherit = true } = runOptions ?? {};
      const scope = createScope((inherit && scopes.tryUse()) || undefined);
      Object.assign(scope.values, values);
      return scopes.run(
        scope,
        observe,
        callback,
        (error: unknown) => end(scopes, scope, failed(error)),
        () => end(scopes, scope, FINISHED),
      );
    },
    onChange(listener) {
      checkType("The argument of onChange", listener, "function");
      const guarded = guard(listener, report);
      changeListeners.add(guarded);
      return () => void changeListeners.delete(guarded);
    },
    onEnd(listener) {
      checkType("The argument of onEnd", listener, "function");
      whenEnded(current(), guard(listener, report));
    },
  };
  return context;
}
