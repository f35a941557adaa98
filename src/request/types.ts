import type { ContextOptions } from "../core/options.js";
import type { Ending } from "./scope.js";

/** Your data, and the id that every adapter adds. */
export type RequestValues<Data> = Data & { requestId: string };

/** One write. After a `delete`, `value` is `undefined`. */
export type Change<Values> = {
  [Key in keyof Values]-?: {
    key: Key;
    value: Values[Key] | undefined;
    previous: Values[Key] | undefined;
  };
}[keyof Values];

/** How a request's scope starts. An adapter's options override the context's. */
export interface RequestScopeOptions<Data, Request> {
  /** Gives the first values. It is called for each request, inside the new scope. */
  defaults?: (request: Request, requestId: string) => Partial<Data> | undefined;
  /** Makes an id. The default is a random UUID. */
  generateId?: (request: Request) => string;
  /** A request header to take the id from, if that is short, plain text. By default, none is trusted. */
  idHeader?: string;
  /** The response header that gets the id. The default is `idHeader`, else `x-request-id`. */
  echoHeader?: string | false;
}

/** The options of `createRequestContext`. */
export interface RequestContextOptions<Data, Request = any>
  extends RequestScopeOptions<Data, Request>, Pick<ContextOptions, "AsyncLocalStorage" | "name"> {
  /**
   * Hold a scope only weakly once its request or its `run` is over. A timer that outlives the
   * request then keeps no value alive, and may find no scope.
   */
  weak?: boolean;
  /** Contexts with the same key share their scopes, whichever copy of keepctx made them. */
  key?: string;
  /** Gets what an `onChange` or `onEnd` listener throws or rejects with. The default logs it. */
  onError?: (error: unknown) => void;
}

/** Every member works detached. Outside a scope, reading finds nothing and writing throws. */
export interface RequestContext<Data extends object = Record<PropertyKey, unknown>> {
  /** A live view of the current scope's values, to read and write. Throws outside a scope. */
  use: () => Partial<RequestValues<Data>>;
  /** Like `use`, but gives `null` outside a scope. */
  tryUse: () => Partial<RequestValues<Data>> | null;
  /** The value of `key`, or `undefined` where it has none. `null` is a value. */
  get: <Key extends keyof RequestValues<Data>>(key: Key) => RequestValues<Data>[Key] | undefined;
  /** Like `get`, but throws rather than give `undefined`. */
  require: <Key extends keyof RequestValues<Data>>(
    key: Key,
  ) => Exclude<RequestValues<Data>[Key], undefined>;
  /** Whether `key` was set, here or in a scope around this one. */
  has: (key: keyof RequestValues<Data>) => boolean;
  /** Writes to the current scope. */
  set: <Key extends keyof RequestValues<Data>>(key: Key, value: RequestValues<Data>[Key]) => void;
  /** Sets each of `values`. */
  assign: (values: Partial<RequestValues<Data>>) => void;
  /** Tells whether the key was there. A parent scope keeps its value. */
  delete: (key: keyof RequestValues<Data>) => boolean;
  /** A plain, shallow copy of all values, inherited ones too. */
  toObject: () => Partial<RequestValues<Data>>;
  /**
   * Calls `callback` in a new scope, which ends when that returns, throws or settles. The scope
   * reads through to the current one, unless `inherit` is false; its writes stay its own.
   */
  run: <R>(
    values: Partial<RequestValues<Data>>,
    callback: () => R,
    options?: { inherit?: boolean },
  ) => R extends PromiseLike<unknown> ? Promise<Awaited<R>> : R;
  /** Calls `listener` after each write in any scope. Gives a function that stops it. */
  onChange: (listener: (change: Change<RequestValues<Data>>) => unknown) => () => void;
  /** Calls `listener` once, inside the current scope, when that ends; at once if it has ended. */
  onEnd: (listener: (ending: Ending) => unknown) => void;
}
