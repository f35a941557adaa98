// Node's AsyncLocalStorage under the names that workloads use.
import { AsyncLocalStorage } from "node:async_hooks";

export function createContext() {
  const storage = new AsyncLocalStorage();
  const run = (value, callback) => storage.run(value, callback);
  return { use: () => storage.getStore(), run, call: run, callAsync: run };
}

/** Node carries the store into callbacks by itself. */
export const bind = (callback) => callback;
