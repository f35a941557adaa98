// Stands in for `node:async_hooks` where there is none.
import { createHook } from "./create-hook.js";
import { AsyncLocalStorage } from "./async-local-storage.js";
import { AsyncResource } from "./async-resource.js";
import { executionAsyncId, executionAsyncResource, triggerAsyncId } from "./lifecycle.js";

export type { AsyncLocalStorageOptions, RunScope } from "./async-local-storage.js";
export type { AsyncResourceOptions } from "./async-resource.js";
export type { AsyncHook } from "./create-hook.js";
export type { HookCallbacks } from "./lifecycle.js";
export {
  AsyncLocalStorage,
  AsyncResource,
  createHook,
  executionAsyncId,
  executionAsyncResource,
  triggerAsyncId,
};

/** The same exports as one object, as Node has them. */
export default {
  AsyncLocalStorage,
  AsyncResource,
  createHook,
  executionAsyncId,
  executionAsyncResource,
  triggerAsyncId,
};
