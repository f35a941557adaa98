import { createContext, type ContextOptions, type UseContext } from "./context.js";
import { shareNamespace } from "./unctx.js";

/** Contexts by key. The options of the first `get` of a key are the ones that count. */
export interface ContextNamespace {
  get: <T>(key: string, options?: ContextOptions) => UseContext<T>;
}

/** A namespace whose keys, and the value type of each, are those of `Values`. */
export interface KeyedNamespace<Values> {
  get: <Key extends keyof Values & string>(
    key: Key,
    options?: ContextOptions,
  ) => UseContext<Values[Key]>;
}

/**
 * `createNamespace<User>()` holds a `User` under every key.
 * `createNamespace<{ user: User; db: Db }, "by key">()` types each key on its own.
 */
export function createNamespace<T = any, Typed extends "alike" | "by key" = "alike">(
  defaults?: ContextOptions,
): Typed extends "by key"
  ? KeyedNamespace<T>
  : { get: <Value = T>(key: string, options?: ContextOptions) => UseContext<Value> };
export function createNamespace(defaults?: ContextOptions): ContextNamespace {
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

export const getContext = <T>(key: string, options?: ContextOptions): UseContext<T> =>
  defaultNamespace.get(key, options);

export const useContext = <T>(key: string, options?: ContextOptions): (() => T) =>
  getContext<T>(key, options).use;
