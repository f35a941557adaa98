// The life of a resource, as hooks hear of it: made, run any number of times, destroyed.
import { defer, shared } from "../core/slot.js";

/** What `createHook` calls at each stage of a resource's life. */
export interface HookCallbacks {
  init?(asyncId: number, type: string, triggerAsyncId: number, resource: object): void;
  before?(asyncId: number): void;
  after?(asyncId: number): void;
  destroy?(asyncId: number): void;
  /** Accepted for Node's sake, and never called. */
  promiseResolve?(asyncId: number): void;
}

export interface Life {
  readonly id: number;
  readonly triggerId: number;
  resource: object;
  _isOver?: boolean;
}

/** What every copy of keepctx in a realm agrees on. Fields may be added, never changed. */
interface Lifecycle {
  /** Node keeps 0 for "no resource" and 1 for the main script. */
  lastId: number;
  running: Life;
  readonly hooks: Set<HookCallbacks>;
  /** Starts or stops following awaits and callbacks. Only one copy does that. */
  follow?: () => void;
}

export const lifecycle = (shared.lifecycle ??= {
  lastId: 1,
  running: { id: 0, triggerId: 0, resource: {} },
  hooks: new Set(),
}) as Lifecycle;

export const hooks = lifecycle.hooks;

/** The id of the running resource, or 0. */
export const executionAsyncId = (): number => lifecycle.running.id;

/** The id of the resource that made the running one, or 0. */
export const triggerAsyncId = (): number => lifecycle.running.triggerId;

/** The running resource. Outside any, it is an empty object that lasts until the next microtask. */
export const executionAsyncResource = (): object => {
  const running = lifecycle.running;
  // Unrelated events run there, and must not find what one of them has stored.
  if (!running.id) defer(() => (running.resource = {}));
  return running.resource;
};

const emit = (event: keyof HookCallbacks, ...args: unknown[]) => {
  // As in Node, an event reaches the hooks that were enabled when it began.
  // oxlint-disable-next-line unicorn/no-useless-spread
  for (const hook of [...hooks]) {
    try {
      (hook[event] as Function | undefined)?.apply(hook, args);
    } catch (error) {
      // Reported apart, so that the program goes on as it would with no hook.
      defer(() => {
        throw error;
      });
    }
  }
};

export const createLife = (resource = {}, triggerId = executionAsyncId()): Life => ({
  id: ++lifecycle.lastId,
  triggerId,
  resource,
});

let collected: FinalizationRegistry<number> | undefined;

/** @param endsWhenCollected Nobody is sure to call `destroy`. */
export const init = (life: Life, type: string, endsWhenCollected?: boolean): void => {
  if (endsWhenCollected && hooks.size && globalThis.FinalizationRegistry) {
    collected ??= new FinalizationRegistry((id) => emit("destroy", id));
    collected.register(life, life.id, life);
  }
  emit("init", life.id, type, life.triggerId, life.resource);
};

/** Gives the function that leaves it. */
export const enter = (life: Life): (() => void) => {
  const outer = lifecycle.running;
  lifecycle.running = life;
  emit("before", life.id);
  return () => {
    emit("after", life.id);
    lifecycle.running = outer;
  };
};

export const runInLife = <R>(life: Life, callback: () => R): R => {
  const leave = enter(life);
  try {
    return callback();
  } finally {
    leave();
  }
};

/** As in Node, hooks hear of it later, so it may be called while the resource runs. */
export const destroy = (life: Life): void => {
  collected?.unregister(life);
  if (!life._isOver && hooks.size) defer(() => emit("destroy", life.id));
  life._isOver = true;
};
