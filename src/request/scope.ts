// Copies of keepctx pass these records to each other, so fields may be added, never changed.
import type { UseContext } from "../core/context.js";

/** How a scope ended. A failure has its `error`, unless the framework kept that to itself. */
export interface Ending {
  readonly outcome: "finished" | "failed" | "aborted";
  readonly error?: unknown;
}

type Values = Record<PropertyKey, unknown>;

/** The values of one request, or of one `run`, and how it ended. */
export interface RequestScope {
  /** Inherits nothing, so any key is safe. */
  readonly values: Values;
  readonly parent: RequestScope | undefined;
  /** They never throw. */
  endListeners: ((ending: Ending) => void)[] | undefined;
  /** An error that was seen while the response was still to be sent. */
  failure: Ending | undefined;
  ending: Ending | undefined;
}

/** The context whose value is the current scope. */
export type ScopeContext = Pick<UseContext<RequestScope>, "run" | "tryUse">;

/** The value of a key that a scope has deleted, which hides its parent's. */
export const ABSENT = Symbol.for("keepctx.request.absent");

export const FINISHED: Ending = /* @__PURE__ */ Object.freeze({ outcome: "finished" });
export const ABORTED: Ending = /* @__PURE__ */ Object.freeze({ outcome: "aborted" });
export const failed = (error?: unknown): Ending => ({ outcome: "failed", error });

/** V8 makes an object with no prototype a hash table, which is slower to create and to read. */
const NOTHING: object = /* @__PURE__ */ Object.create(null);

export const createScope = (parent?: RequestScope): RequestScope => ({
  values: Object.create(NOTHING),
  parent,
  endListeners: undefined,
  failure: undefined,
  ending: undefined,
});

/** Gives `ABSENT` for a key with no value. */
export function lookUp(scope: RequestScope | null | undefined, key: PropertyKey): unknown {
  for (; scope; scope = scope.parent) {
    const value = scope.values[key];
    if (value !== undefined || key in scope.values) return value;
  }
  return ABSENT;
}

export function copyValues(scope: RequestScope | undefined): Values {
  let copy: Values = {};
  // Spreading defines `__proto__` as a key, where assigning it would set the prototype.
  for (; scope; scope = scope.parent) copy = { ...scope.values, ...copy };
  for (const key of Reflect.ownKeys(copy)) if (copy[key] === ABSENT) delete copy[key];
  return copy;
}

/** Whether the running code is in `ancestor`, or in a scope nested in it. */
export function isInside(scopes: ScopeContext, ancestor: RequestScope | undefined): boolean {
  for (let scope = scopes.tryUse() ?? undefined; scope; scope = scope.parent) {
    if (scope === ancestor) return true;
  }
  return false;
}

export type Method = (...args: any[]) => any;

/** Calls a method in `scope`, or in none. */
export const runIn = (
  scopes: ScopeContext,
  scope: RequestScope | undefined,
  method: Method,
  self: unknown,
  args: unknown[],
): any =>
  (scopes.tryUse() ?? undefined) === scope
    ? method.apply(self, args)
    : scopes.run(scope!, () => method.apply(self, args));

/** Makes the scope end as failed, once the framework has dealt with `error`. */
export function noteFailure(scope: RequestScope | undefined, error: unknown): void {
  if (scope) scope.failure ??= failed(error);
}

export function whenEnded(scope: RequestScope, listener: (ending: Ending) => void): void {
  if (scope.ending) listener(scope.ending);
  else (scope.endListeners ??= []).push(listener);
}

/** Only the first call counts. The values stay, for work that outlives the scope. */
export function end(scopes: ScopeContext, scope: RequestScope, ending: Ending): void {
  if (scope.ending) return;
  scope.ending = ending;
  const listeners = scope.endListeners;
  scope.endListeners = undefined;
  if (listeners) for (const listener of listeners) scopes.run(scope, listener, ending);
}
