// Everything keepctx knows about living in one realm with a real unctx.
import { currentFrame, defer, enterFrame, shared, swapFrame } from "./slot.js";

type Restore = () => void;
/** Called before an await. What it returns is called after. */
type Handler = () => Restore | undefined;

declare const globalThis: { __unctx__?: unknown; __unctx_async_handlers__?: Set<Handler> };

/**
 * For code that calls unctx's own `executeAsync`. On a rejection, that restores one tick before the
 * caller resumes, so the frame is entered again in the microtask just ahead of the caller's.
 */
const handler = (): Restore => {
  const frame = currentFrame();
  return () => {
    swapFrame(frame);
    defer(() => enterFrame(frame));
  };
};

/** unctx's set of handlers, with one in it for all copies of keepctx. */
const handlers = (globalThis.__unctx_async_handlers__ ??= new Set());
handlers.add((shared.handler ??= handler));

/** Saves the contexts that a real unctx made. Returns nothing when it has no call in flight. */
export const leaveUnctx = (): Restore | undefined =>
  handlers.size > 1 ? leaveOtherHandlers() : undefined;

const leaveOtherHandlers = (): Restore => {
  const restores = [...handlers].map((other) => (other === shared.handler ? undefined : other()));
  return () => restores.forEach((restore) => restore?.());
};

/** Whichever library loads first makes the default namespace, and the other one uses it. */
export const shareNamespace = <Namespace extends object>(create: () => Namespace): Namespace => {
  if (!globalThis.__unctx__) globalThis.__unctx__ = shared.namespace = create();
  return globalThis.__unctx__ as Namespace;
};
