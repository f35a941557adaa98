import { prepareContext, type ContextOptions, type UseContext } from "./context.js";
import { nativeCarrier } from "./native.js";
import type { Snapshot } from "./snapshot.js";
import { shareNamespace } from "./unctx.js";

/** Contexts by key. A later `get` of a key can turn `asyncContext` and `weak` on, but not off. */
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
export const createNamespace = <T = any>(
  defaults?: ContextOptions,
): { get: <Value = T>(key: string, options?: ContextOptions) => UseContext<Value> } => {
  const contexts = new Map<string, (options?: ContextOptions) => UseContext<any>>();
  return {
    get(key, options) {
      if (!contexts.has(key)) {
        options = { name: key, ...defaults, ...options };
        contexts.set(key, prepareContext(options.name));
      }
      return contexts.get(key)!(options);
    },
  };
};

export const defaultNamespace: ContextNamespace = /* @__PURE__ */ shareNamespace(
  /* @__PURE__ */ createNamespace(),
);

export const getContext = <T>(key: string, options?: ContextOptions): UseContext<T> => {
  const context = defaultNamespace.get<T>(key, options);
  // A namespace that unctx made answers "constructor" with `Object`.
  if (!("use" in context)) return getContext(`\0${key}`, options);
  if (options?.asyncContext) checkCarried(context, key, options);
  return context;
};

const checked = /* @__PURE__ */ new Set<string>();

/** unctx and keepctx 0.1.0 may own the namespace. They ignore options for a key that exists. */
const checkCarried = (context: UseContext<any>, key: string, options: ContextOptions): void => {
  const snapshot = (nativeCarrier(options.AsyncLocalStorage)?.constructor as any)?.snapshot;
  if (!snapshot || checked.has(key) || context.tryUse() != null) return;
  checked.add(key);
  if (!context.call<Snapshot>(key, snapshot)(context.tryUse)) {
    console.warn(
      `[keepctx] Context ${JSON.stringify(key)} was made without asyncContext: use another key.`,
    );
  }
};

export const useContext = <T>(key: string, options?: ContextOptions): (() => T) =>
  getContext<T>(key, options).use;
