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
    const enter: Enter = (callback) => enterRequest(mount, req, res, ctx as Context, callback);
    // An earlier mount has left its own `onerror`.
    if (Object.hasOwn(ctx, "onerror")) ((ctx as Joined)[LATER_MOUNTS] ??= []).push(enter);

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
      then(send && ((value) => enter(() => inLaterScopes(ctx, () => send(value)))), fail);
    scoped.then = thenInScope;
    return scoped;
  };
}

/** Koa sends through the first mount alone. Later ones, of any copy of keepctx, are listed here. */
const LATER_MOUNTS = Symbol.for("keepctx.request.koa");

type Enter = <R>(callback: () => R) => R;
type Joined = { [LATER_MOUNTS]?: Enter[] };

function inLaterScopes<R>(ctx: object, callback: () => R): R {
  const later = (ctx as Joined)[LATER_MOUNTS] ?? [];
  return later.reduce((inner, enter) => () => enter(inner), callback)();
}

/** Koa removes every header before it sends an error. */
function keepHeader(res: Context["res"], name: string): void {
  const { removeHeader } = res;
  res.removeHeader = (header) => void (header === name || removeHeader.call(res, header));
}
