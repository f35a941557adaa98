import type { Context, Middleware } from "koa";
import { shared } from "../../core/slot.js";
import { refuseFramework } from "../checks.js";
import { createMount } from "../mount.js";
import { enterRequest } from "../node/root.js";
import { noteFailure } from "../scope.js";
import type { RequestContext, RequestScopeOptions } from "../types.js";

/** A request's mounts, of any copy of keepctx. The first one sends the body inside them all. */
const MOUNTS = Symbol.for("keepctx.request.koa");

type Enter = <R>(callback: () => R) => R;

/** Middleware for Koa, to go ahead of all others: `app.use(requestScope(context))`. */
export function requestScope<Data extends object>(
  context: RequestContext<Data>,
  options?: RequestScopeOptions<NoInfer<Data>, Context>,
): Middleware {
  const mount = createMount(context, options);
  const { carrier, echoHeader } = mount;
  return (ctx, next) => {
    if (typeof next !== "function" || ("finalized" in ctx && !ctx.onerror)) refuseFramework("koa");
    // A mock may have none of these.
    const { req = ctx as never, res = {} as never, onerror } = ctx;
    const mounts: Enter[] = ((ctx as any)[MOUNTS] ??= []);
    // There is no scope if `generateId` threw.
    const isFirst = mounts.push((run) => carrier.run(mount.scopeOf(req)!, run)) === 1;
    const enter: Enter = <R>(run: () => R) =>
      mounts.reduce<() => R>((inner, each) => () => each(inner), run)();

    // V8 allocates a function that is written straight into a property as long-lived. It would keep
    // each request from the young collector, so this one is declared apart.
    const handleError = (error: Error) => {
      // Koa also calls this with no error, and with the socket's when the client has left.
      if (error && ctx.writable) {
        noteFailure(mount.scopeOf(req), error);
        if (echoHeader) keepHeader(res, echoHeader);
      }
      enter(() => onerror.call(ctx, error));
    };
    ctx.onerror &&= handleError;

    const handled = enterRequest(mount, req, res, ctx as Context, next);
    if (!isFirst || !ctx.app?.context) return handled;
    if ("WebSocketPair" in globalThis) return thenInside(enter, Promise.resolve(handled).then());
    const outer = carrier.tryUse();
    // A reader that is in any other scope is not Koa.
    const onRead = () => carrier.tryUse() === outer && stayInside(enter);
    return Promise.resolve(handled).then((result) => {
      // Koa sends the body once all middleware has returned, and so outside any scope. It must
      // first read `respond`, by which an app can take that over. The scope is entered from there.
      const { respond } = ctx;
      if (respond === false) return result;
      (ctx as any)[WATCH] = { respond, onRead };
      Object.defineProperty(ctx, "respond", WATCHED);
      return result;
    });
  };
}

const WATCH = Symbol("keepctx.respond");
type Watched = { [WATCH]: { respond: unknown; onRead: (() => void) | undefined } };

/** Reports the first read. One pair serves all requests, so that V8 gives each `ctx` one layout. */
const WATCHED: PropertyDescriptor & ThisType<Watched> = {
  configurable: true,
  get() {
    const watch = this[WATCH];
    watch.onRead?.();
    watch.onRead = undefined;
    return watch.respond;
  },
  set(respond) {
    this[WATCH].respond = respond;
  },
};

/** Enters for the rest of the running promise callback. */
function stayInside(enter: Enter): void {
  for (const native of shared.natives.values()) {
    (native as any).enterWith?.(enter(() => native.getStore()));
  }
}

/** workerd has no `enterWith`. Unless the middleware is wrapped, Koa sends from this `then`. */
function thenInside(enter: Enter, handled: Promise<unknown>): Promise<unknown> {
  const then = handled.then.bind(handled);
  handled.then = (send, fail) => then(send && ((value) => enter(() => send(value))), fail);
  return handled;
}

/** Koa removes every header before it sends an error. */
function keepHeader(res: Context["res"], name: string): void {
  const { removeHeader } = res;
  res.removeHeader = (header) => void (header === name || removeHeader.call(res, header));
}
