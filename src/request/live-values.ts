import { ABSENT, copyValues, lookUp, type RequestScope } from "./scope.js";

const HAS_OWN = { value: Object.prototype.hasOwnProperty };

/** An object whose properties are a scope's values, so that no write goes unreported. */
export function createLiveValues(
  scope: RequestScope,
  write: (scope: RequestScope, key: PropertyKey, value: unknown) => void,
): object {
  const describe = (key: PropertyKey) => {
    const value = lookUp(scope, key);
    if (value === ABSENT) return undefined;
    return { value, writable: true, enumerable: true, configurable: true };
  };
  // Node's console looks past a proxy, at its target.
  const target = { [Symbol.for("nodejs.util.inspect.custom")]: () => copyValues(scope) };
  return new Proxy(target, {
    // Nothing is inherited, so that any key is safe. But pino's `child` calls this on its argument.
    get: (_, key) => (describe(key) ?? (key === "hasOwnProperty" ? HAS_OWN : undefined))?.value,
    has: (_, key) => lookUp(scope, key) !== ABSENT,
    ownKeys: () => Reflect.ownKeys(copyValues(scope)),
    getOwnPropertyDescriptor: (_, key) => describe(key),
    getPrototypeOf: () => null,
    set: (_, key, value) => (write(scope, key, value), true),
    deleteProperty: (_, key) => (write(scope, key, ABSENT), true),
    defineProperty: () => false,
    preventExtensions: () => false,
  });
}
