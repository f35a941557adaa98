import type { Context, Middleware } from "koa";
import { refuseFramework } from "../checks.js";
import { createMount } from "../mount.js";
import { enterRequest } from "../node-root.js";
import { noteFailure } from "../scope.js";
import type { RequestContext, RequestScopeOptions } from "../types.js";

/** Middleware for Koa, to go ahead of all others: `app.use(requestScope(context))`. */
export function requestScope<Data extends object>(
  context: RequestContext<Data>,
  options?: RequestScopeOptions<NoInfer<Data>, Context>,
): Middleware {
  const mount = createMount(context, options);
  return (ctx, next) => {
    const { req, res, onerror } = ctx;
    if (!onerror) refuseFramework("koa");
    const enter = <R>(callback: () => R) => enterRequest(mount, req, res, ctx as Context, callback);
    // An earlier mount has left its own `onerror`.
    if (Object.hasOwn(ctx, "onerror")) joinSending(ctx, enter);

    // V8 allocates a function that is written straight into a property as long-lived. It would keep
    // each request from the young collector, so these are declared apart.
    const handleError = (error: Error) => {
      // Koa also calls this with no error, and with the socket's when the client has left.
      if (error && ctx.writable) {
        noteFailure(mount.scopeOf(req), error);
        if (mount.echoHeader) keepHeader(res, mount.echoHeader);
      }
      // There is no scope if `generateId` threw, and entering would call that again.
      if (mount.scopeOf(req)) enter(() => onerror.call(ctx, error));
      else onerror.call(ctx, error);
    };
    ctx.onerror = handleError;

    // Koa sends the body from a `then` on the first middleware's promise.
    const scoped = enter(next).then();
    const then = scoped.then.bind(scoped);
    const thenInScope: typeof then = (send, fail) =>
      then(send && ((value) => enter(() => inLaterScopes(ctx, send)(value))), fail);
    scoped.then = thenInScope;
    return scoped;
  };
}

/** Koa sends through the first mount alone. Later ones, of any copy of keepctx, leave this for it. */
const LATER_MOUNTS = Symbol.for("keepctx.request.koa");

type Send<R> = (value: unknown) => R;
type Joined = { [LATER_MOUNTS]?: <R>(send: Send<R>) => Send<R> };

const inLaterScopes = <R>(ctx: object, send: Send<R>): Send<R> =>
  (ctx as Joined)[LATER_MOUNTS]?.(send) ?? send;

function joinSending(ctx: object, enter: <R>(callback: () => R) => R): void {
  const earlier = (ctx as Joined)[LATER_MOUNTS];
  (ctx as Joined)[LATER_MOUNTS] = (send) => (value) =>
    enter(() => (earlier?.(send) ?? send)(value));
}

/** Koa removes every header before it sends an error. */
function keepHeader(res: Context["res"], name: string): void {
  const { removeHeader } = res;
  res.removeHeader = (header) => void (header === name || removeHeader.call(res, header));
}
