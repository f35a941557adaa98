export type { Ending } from "./scope.js";
export { createRequestContext } from "./store.js";
export type {
  Change,
  RequestContext,
  RequestContextOptions,
  RequestScopeOptions,
  RequestValues,
} from "./types.js";
