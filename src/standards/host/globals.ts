// What `polyfill: true` loads: the polyfill, and what libraries that probe for the class look for.
import "./polyfill.js";
import hooks from "../async-hooks.js";

function define(key: PropertyKey, value: unknown): void {
  if (Reflect.get(globalThis, key) !== undefined) return;
  Reflect.defineProperty(globalThis, key, { value, writable: true, configurable: true });
}

define("AsyncLocalStorage", hooks.AsyncLocalStorage);
// transform/probes/answer.ts emits reads of this.
define(Symbol.for("keepctx.process"), { getBuiltinModule: () => hooks });
// transform/probes/next-tick.ts emits calls of this. What is no function fails later, as it did.
define(Symbol.for("keepctx.tick"), (callback: () => void) =>
  typeof callback === "function" ? hooks.AsyncResource.bind(callback, "TickObject") : callback,
);
