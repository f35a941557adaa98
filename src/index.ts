export { createContext, type UseContext } from "./core/context.js";
export type { ContextOptions } from "./core/options.js";
export { executeAsync } from "./helper/execute-async.js";
export {
  createNamespace,
  defaultNamespace,
  getContext,
  useContext,
  type ContextNamespace,
  type KeyedNamespace,
} from "./core/namespace.js";
export { bind, detach, snapshot, type Snapshot } from "./core/snapshot.js";
export { withAsyncContext } from "./helper/with-async-context.js";

import { exposeHelper } from "./helper/open-scope.js";

exposeHelper();
