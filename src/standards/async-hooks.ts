// Stands in for `node:async_hooks` where there is none.
import { fail } from "../core/errors.js";
import { AsyncLocalStorage } from "./async-local-storage.js";
import { AsyncResource, executionAsyncId, triggerAsyncId } from "./async-resource.js";

export type { AsyncLocalStorageOptions, RunScope } from "./async-local-storage.js";
export type { AsyncResourceOptions } from "./async-resource.js";
export { AsyncLocalStorage, AsyncResource, executionAsyncId, triggerAsyncId };

const unsupported = (name: string) =>
  fail("KEEPCTX_UNSUPPORTED", `${name} needs Node's own async_hooks. Use AsyncLocalStorage.`);

// These need the engine's help. They exist so that a library which only imports them still builds.
export const createHook = (_callbacks?: object): never => unsupported("createHook");
export const executionAsyncResource = (): never => unsupported("executionAsyncResource");

export default {
  AsyncLocalStorage,
  AsyncResource,
  createHook,
  executionAsyncId,
  executionAsyncResource,
  triggerAsyncId,
};
