import { prepareContext, type Configure, type UseContext } from "./context.js";
import { addFallback, warnUnlessCarried } from "./foreign.js";
import type { ContextOptions } from "./options.js";
import { shared } from "./slot.js";
import { shareNamespace } from "./unctx.js";

/** Contexts by key. A later `get` of a key can add options that it lacks, but remove none. */
export interface ContextNamespace {
  get: <T>(key: string, options?: ContextOptions<T>) => UseContext<T>;
}

/** Types each key: `const app: KeyedNamespace<{ user: User; db: Db }> = createNamespace()`. */
export interface KeyedNamespace<Values> {
  get: <Key extends keyof Values & string>(
    key: Key,
    options?: ContextOptions<Values[Key]>,
  ) => UseContext<Values[Key]>;
}

/**
 * Makes a namespace, which has one context for each key. `T` is the value type of every key,
 * unless a `get` names another.
 *
 * @example
 * const app = createNamespace({ asyncContext: true });
 * export const useDb = app.get<Db>("db").use;
 */
export const createNamespace = <T = any>(
  defaults?: ContextOptions<T>,
): { get: <Value = T>(key: string, options?: ContextOptions<Value>) => UseContext<Value> } => {
  const contexts = new Map<string, Configure<any>>();
  return {
    get(key, options) {
      const known = contexts.get(key);
      if (known) return known(options);
      const firstOptions = { name: key, ...defaults, ...options };
      const configure = prepareContext<any>(firstOptions.name);
      contexts.set(key, configure);
      return configure(firstOptions);
    },
  };
};

/** The namespace that every copy of keepctx shares through `globalThis`, as does unctx. */
export const defaultNamespace: ContextNamespace = /* @__PURE__ */ shareNamespace(createNamespace);

/**
 * The context for `key` in the default namespace. Two copies of a library get the same one, so
 * start the key with your package's name.
 *
 * @example
 * const ctx = getContext<Job>("jobs:job", { asyncContext: true });
 */
export const getContext = <T>(key: string, options?: ContextOptions<T>): UseContext<T> => {
  const context = defaultNamespace.get<T>(key, options);
  // A namespace that unctx made answers "constructor" with `Object`.
  if (!("use" in context)) return getContext(`\0${key}`, options);
  if (options && defaultNamespace !== shared.namespace) {
    if (options.asyncContext) warnUnlessCarried(context, key, options);
    addFallback(context, key, options);
  }
  return context;
};

/**
 * The `use` of the context for `key` in the default namespace.
 *
 * @example
 * export const useJob = useContext<Job>("jobs:job");
 */
export const useContext = <T>(key: string, options?: ContextOptions<T>): (() => T) =>
  getContext<T>(key, options).use;
