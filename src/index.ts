export { createContext, type ContextOptions, type UseContext } from "./context.js";
export { executeAsync } from "./execute-async.js";
export {
  createNamespace,
  defaultNamespace,
  getContext,
  useContext,
  type ContextNamespace,
  type KeyedNamespace,
} from "./namespace.js";
export { bind, detach, snapshot, type Snapshot } from "./snapshot.js";
export { withAsyncContext } from "./with-async-context.js";
