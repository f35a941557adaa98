import { bind } from "../core/snapshot.js";
import { refuse } from "../core/arguments.js";
import { wrapHandlers } from "./handlers.js";
import { wrapListeners } from "./listeners.js";

const bound = new WeakSet<object>();

/**
 * Makes one EventEmitter or EventTarget run each listener or handler that is added from now on in
 * the contexts where it was added, rather than in the dispatcher's. Gives `target` back.
 *
 * @example
 * const socket = bindEmitter(new WebSocket(url));
 * ctx.call(user, () => socket.addEventListener("message", () => ctx.use())); // user
 */
export function bindEmitter<Target extends object>(target: Target): Target {
  if (bound.has(target)) return target;
  if (!wrapListeners(target, bind)) {
    const expected = "a Node-style EventEmitter or an EventTarget (elsewhere, use bind(listener))";
    refuse("KEEPCTX_BAD_ARGUMENT", "The argument of bindEmitter", expected, target);
  }
  if ("addEventListener" in target) wrapHandlers(target, bind);
  bound.add(target);
  return target;
}
