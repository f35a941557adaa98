// Wraps what one target's handler properties, such as `onmessage`, are set to.
import type { Callback } from "./listeners.js";

export function wrapHandlers(target: object, wrap: (handler: Callback) => Callback): void {
  const handlers = new WeakMap<object, unknown>();
  const seen = new Set<string>();
  for (let owner = target; owner; owner = Object.getPrototypeOf(owner)) {
    for (const name of Object.getOwnPropertyNames(owner)) {
      if (!/^on[a-z]+$/.test(name) || seen.has(name)) continue;
      seen.add(name);
      const { get, set } = Object.getOwnPropertyDescriptor(owner, name)!;
      if (!get || !set) continue;
      Reflect.defineProperty(target, name, {
        configurable: true,
        get() {
          const value = get.call(this);
          return handlers.get(value) ?? value;
        },
        set(value) {
          const wrapper = typeof value === "function" && wrap(value);
          if (wrapper) handlers.set(wrapper, value);
          set.call(this, wrapper || value);
        },
      });
    }
  }
}
