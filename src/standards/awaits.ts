// Makes each transformed await a resource, as Node does for the promise behind it.
import type { AwaitListener } from "../core/slot.js";
import { leaveUnctx } from "../core/unctx.js";
import { createLife, destroy, enter, executionAsyncId, init } from "./lifecycle.js";

export const trackAwait: AwaitListener = (keepsUnctx) => {
  const restoreUnctx = keepsUnctx ? leaveUnctx() : undefined;
  const life = createLife();
  init(life, "PROMISE", true);
  return () => {
    restoreUnctx?.();
    // A generator that `next` resumes is part of its caller's run instead, as in Node.
    const leave = executionAsyncId() ? undefined : enter(life);
    destroy(life);
    return leave;
  };
};
