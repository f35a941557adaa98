import type { Context, Middleware } from "koa";
import { shared } from "../../core/slot.js";
import { refuseFramework } from "../checks.js";
import { createMount } from "../mount.js";
import { enterRequest } from "../node/root.js";
import { noteFailure, runIn } from "../scope.js";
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
  const { scopes, echoHeader } = mount;
  const isWorker = "WebSocketPair" in globalThis;
  return (ctx, next) => {
    if (typeof next !== "function" || ("finalized" in ctx && !ctx.onerror)) refuseFramework("koa");
    // A mock may have none of these.
    const { req = ctx as never, res = {} as never, onerror } = ctx;
    const mounts: Enter[] = ((ctx as any)[MOUNTS] ??= []);
    // There is no scope if `generateId` threw.
    const isFirst =
      mounts.push((run) => runIn(scopes, mount.scopeOf(req), run, undefined, [])) === 1;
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

    const handle = () => enterRequest(mount, req, res, ctx as Context, next);
    if (!isFirst || !ctx.app?.context) return handle();
    if (isWorker) return thenInside(enter, Promise.resolve(handle()).then());

    // Koa sends the body once all middleware has returned, and so outside any scope. It has no hook
    // there, but Koa 2 and 3 first read `respond`, by which an app can take that over. The scope is
    // entered from that read, and a test fails if Koa moves it.
    if (!("respond" in ctx.app.context)) Object.defineProperty(ctx.app.context, "respond", WATCHED);
    const outer = scopes.tryUse();
    // A reader that is in any other scope is not Koa.
    const onRead = () => scopes.tryUse() === outer && stayInside(enter);
    return Promise.resolve(handle()).then((result) => {
      if (ctx.respond !== false) (ctx as any)[ON_READ] = onRead;
      return result;
    });
  };
}

/** Copies of keepctx share this, since only the first one watches an app. */
const ON_READ = Symbol.for("keepctx.request.koa.onRead");
const RESPOND = Symbol("keepctx.respond");

/** Reports one read. It goes on the app's prototype for `ctx`: one on each costs 2% of a request. */
const WATCHED: PropertyDescriptor & ThisType<Record<symbol, any>> = {
  configurable: true,
  get() {
    this[ON_READ]?.();
    this[ON_READ] &&= undefined;
    return this[RESPOND];
  },
  set(respond) {
    this[RESPOND] = respond;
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
