import type { Context, Middleware } from "koa";
import { createMount } from "../mount.js";
import { enterRequest, noteFailure } from "../node-root.js";
import type { RequestContext, RequestScopeOptions } from "../types.js";

/** Middleware for Koa, to go ahead of all others: `app.use(requestScope(context))`. */
export function requestScope<Data extends object>(
  context: RequestContext<Data>,
  options?: RequestScopeOptions<NoInfer<Data>, Context>,
): Middleware {
  const mount = createMount(context, options);
  return (ctx, next) => {
    const { req, res, onerror } = ctx;
    const enter = <R>(callback: () => R) => enterRequest(mount, req, res, ctx as Context, callback);
    const done = enter(next);

    // V8 allocates a function that is written straight into a property as long-lived. It would keep
    // each request from the young collector, so these are declared apart.
    const handleError = (error: Error) => {
      // Koa also calls this with no error, and with the socket's when the client has left.
      if (error && ctx.writable) {
        noteFailure(mount, req, error);
        if (mount.echoHeader) keepHeader(res, mount.echoHeader);
      }
      enter(() => onerror.call(ctx, error));
    };
    ctx.onerror = handleError;

    // Koa sends the body from a `then` on the first middleware's promise.
    const scoped = done.then();
    const then = scoped.then.bind(scoped);
    const thenInScope: typeof then = (send, fail) =>
      then(send && ((value) => enter(() => send(value))), fail);
    scoped.then = thenInScope;
    return scoped;
  };
}

/** Koa removes every header before it sends an error. */
function keepHeader(res: Context["res"], name: string): void {
  const { removeHeader } = res;
  res.removeHeader = (header) => void (header === name || removeHeader.call(res, header));
}
