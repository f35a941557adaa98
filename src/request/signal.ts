import { wrapListeners } from "../standards/listeners.js";
import type { RequestScope, ScopeContext } from "./scope.js";

/** A server aborts a request's signal from no scope, or from another's. Its listeners get `scope`. */
export function listenInScope(
  scopes: ScopeContext,
  scope: RequestScope,
  signal: AbortSignal,
): void {
  wrapListeners(signal, (listener) => {
    return function (...args) {
      return scopes.run(scope, Reflect.apply, listener, this, args);
    };
  });
}
