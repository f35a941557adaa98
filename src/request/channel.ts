// What contexts with one key have in common. Like a scope, it passes between copies of keepctx.
import { prepareContext } from "../core/context.js";
import { nativeCarrier } from "../core/native.js";
import type { NativeCarrierClass } from "../core/native-types.js";
import type { ScopeContext, RequestScope } from "./scope.js";
import type { Change, RequestScopeOptions } from "./types.js";
import { exposeHelper } from "../helper/open-scope.js";

exposeHelper();

export interface Channel {
  /** Holds the current scope. */
  readonly carrier: ScopeContext;
  /** They never throw. */
  readonly changeListeners: Set<(change: Change<any>) => void>;
  /** The property of a request that holds its scope. */
  readonly mark: symbol;
  /** Has ended scopes held weakly from now on. A channel of version 0.1 lacks this. */
  readonly makeWeak?: () => void;
  isWeak?: boolean;
}

/** What a context holds under `LINK`, for adapters. */
export interface Link {
  readonly channel: Channel;
  readonly options: RequestScopeOptions<any, any>;
}

export const LINK = Symbol.for("keepctx.request.link");

/** Not the default namespace: a real unctx may own that, and its contexts cannot nest. */
const REGISTRY = Symbol.for("keepctx.request.v1");

export function getChannel(key: string | undefined, Class?: NativeCarrierClass): Channel {
  if (key === undefined) return createChannel(Class);
  const channels = ((globalThis as { [REGISTRY]?: Map<string, Channel> })[REGISTRY] ??= new Map());
  if (!channels.has(key)) channels.set(key, createChannel(Class));
  return channels.get(key);
}

function createChannel(AsyncLocalStorage?: NativeCarrierClass): Channel {
  // Asking for `asyncContext` where there is none would warn those who use the transform.
  const asyncContext = !!nativeCarrier(AsyncLocalStorage);
  if (!asyncContext && "WebSocketPair" in globalThis) {
    console.warn(
      '[keepctx] AsyncLocalStorage is out of reach in this worker. Unless keepctx/plugin transforms it, a scope is lost at the first await. Pass the class from "node:async_hooks" to createRequestContext({ AsyncLocalStorage }), with the flag nodejs_als or nodejs_compat.',
    );
  }
  const configure = prepareContext<RequestScope>();
  const channel: Channel = {
    carrier: configure({ asyncContext, AsyncLocalStorage }),
    changeListeners: new Set(),
    mark: Symbol("keepctx.scope"),
    // A scope still lasts as long as its request or its `run`, since those hold it themselves.
    makeWeak() {
      channel.isWeak = true;
      configure({ weak: true });
    },
  };
  return channel;
}
