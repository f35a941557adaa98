// unctx or keepctx 0.1 may own the default namespace. Neither knows the newer options, and unctx
// ignores all options for a key that exists.
import type { UseContext } from "./context.js";
import { fail } from "./errors.js";
import { nativeCarrier } from "./native.js";
import type { ContextOptions } from "./options.js";
import type { Snapshot } from "./snapshot.js";

const checked = /* @__PURE__ */ new Set<string>();
const givenFallback = /* @__PURE__ */ new Set<string>();

/** Tries the context out: only `AsyncLocalStorage` would take its value into a snapshot. */
export const warnUnlessCarried = (
  context: UseContext<any>,
  key: string,
  options: ContextOptions,
): void => {
  const snapshot = (nativeCarrier(options.AsyncLocalStorage)?.constructor as any)?.snapshot;
  if (!snapshot || checked.has(key)) return;
  try {
    // One that holds a value, even `null`, cannot be tried.
    context.use();
  } catch {
    checked.add(key);
    if (context.call<Snapshot>(key, snapshot)(context.tryUse)) return;
    console.warn(
      `[keepctx] Context ${JSON.stringify(key)} was made without asyncContext: use another key.`,
    );
  }
};

export const addFallback = (
  context: UseContext<any>,
  key: string,
  options: ContextOptions,
): void => {
  const { defaultValue, errorMessage } = options;
  if (givenFallback.has(key) || (defaultValue === undefined && !errorMessage)) return;
  givenFallback.add(key);
  const { use } = context;
  context.use = () => {
    try {
      return use();
    } catch {
      return defaultValue === undefined ? fail("KEEPCTX_UNAVAILABLE", errorMessage!) : defaultValue;
    }
  };
  if (defaultValue !== undefined) context.tryUse = context.use;
};
