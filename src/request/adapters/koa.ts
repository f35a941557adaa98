import type { Context, Middleware } from "koa";
import { refuseFramework } from "../checks.js";
import { sendInside, type Enter } from "./koa-body.js";
import { createMount } from "../mount.js";
import { enterRequest } from "../node/root.js";
import { noteFailure } from "../scope.js";
import type { RequestContext, RequestScopeOptions } from "../types.js";

/** A request's mounts, of any copy of keepctx. The first one sends the body inside them all. */
const MOUNTS = Symbol.for("keepctx.request.koa");

/** Middleware for Koa, to go ahead of all others: `app.use(requestScope(context))`. */
export function requestScope<Data extends object>(
  context: RequestContext<Data>,
  options?: RequestScopeOptions<NoInfer<Data>, Context>,
): Middleware {
  const mount = createMount(context, options);
  const keepctx: Middleware = (ctx, next) => {
    if (typeof next !== "function" || ("finalized" in ctx && !ctx.onerror)) refuseFramework("koa");
    // A mock may have none of these.
    const { req = ctx as never, res = {} as never, onerror } = ctx;
    const mounts: Enter[] = ((ctx as any)[MOUNTS] ??= []);
    // There is no scope if `generateId` threw.
    const isFirst = mounts.push((run) => mount.carrier.run(mount.scopeOf(req)!, run)) === 1;
    const enter: Enter = <R>(run: () => R) =>
      mounts.reduce<() => R>((inner, each) => () => each(inner), run)();

    // V8 allocates a function that is written straight into a property as long-lived. It would keep
    // each request from the young collector, so this one is declared apart.
    const handleError = (error: Error) => {
      // Koa also calls this with no error, and with the socket's when the client has left.
      if (error && ctx.writable) {
        noteFailure(mount.scopeOf(req), error);
        if (mount.echoHeader) keepHeader(res, mount.echoHeader);
      }
      enter(() => onerror.call(ctx, error));
    };
    ctx.onerror &&= handleError;

    const handled = enterRequest(mount, req, res, ctx as Context, next);
    if (!isFirst || !ctx.app?.context || !res.once) return handled;
    return Promise.resolve(handled).then((result) => {
      sendInside(enter, ctx as Context, ctx.app.middleware[0] === keepctx);
      return result;
    });
  };
  return keepctx;
}

/** Koa removes every header before it sends an error. */
function keepHeader(res: Context["res"], name: string): void {
  const { removeHeader } = res;
  res.removeHeader = (header) => void (header === name || removeHeader.call(res, header));
}
