import { createContext, type ContextOptions, type UseContext } from "./context.js";
import { shareNamespace } from "./unctx.js";

/** Contexts by key. The options of the first `get` of a key are the ones that count. */
export interface ContextNamespace {
  get: <T>(key: string, options?: ContextOptions) => UseContext<T>;
}

/** Types each key: `const app: KeyedNamespace<{ user: User; db: Db }> = createNamespace()`. */
export interface KeyedNamespace<Values> {
  get: <Key extends keyof Values & string>(
    key: Key,
    options?: ContextOptions,
  ) => UseContext<Values[Key]>;
}

/** `T` is the value type of every key, unless a `get` names another. */
export function createNamespace<T = any>(
  defaults?: ContextOptions,
): { get: <Value = T>(key: string, options?: ContextOptions) => UseContext<Value> } {
  const contexts = new Map<string, UseContext<any>>();
  return {
    get(key, options) {
      if (!contexts.has(key)) {
        contexts.set(key, createContext({ name: key, ...defaults, ...options }));
      }
      return contexts.get(key)!;
    },
  };
}

export const defaultNamespace: ContextNamespace = /* @__PURE__ */ shareNamespace(
  /* @__PURE__ */ createNamespace(),
);

export function getContext<T>(key: string, options?: ContextOptions): UseContext<T> {
  const context = defaultNamespace.get<T>(key, options);
  // A namespace that unctx made answers "constructor" with `Object`.
  return "use" in context ? context : getContext(`\0${key}`, options);
}

export const useContext = <T>(key: string, options?: ContextOptions): (() => T) =>
  getContext<T>(key, options).use;
