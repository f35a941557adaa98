import type { Context, MiddlewareHandler, Next } from "hono";
import { refuseFramework } from "../checks.js";
import { followResponse, serveRequest } from "../fetch-root.js";
import { createMount } from "../mount.js";
import { enterRequest } from "../node-root.js";
import { noteFailure, type Scope } from "../scope.js";
import type { RequestContext, RequestScopeOptions } from "../types.js";

/** Middleware for Hono: `app.use(requestScope(context))`. */
export function requestScope<Data extends object>(
  context: RequestContext<Data>,
  options?: RequestScopeOptions<NoInfer<Data>, Context>,
): MiddlewareHandler {
  const mount = createMount(context, options);

  async function onFetch(c: Context, next: Next) {
    const { raw } = c.req;
    const handle = async () => {
      await next();
      return responseOf(c, mount.scopeOf(c) ?? mount.scopeOf(raw));
    };
    replaceResponse(c, await serveRequest(mount, raw, c, handle));
  }

  // Node's own objects tell of the end more exactly than a signal and a stream, and for far less.
  async function onNode(c: Context, next: Next) {
    const { incoming, outgoing } = c.env;
    const isJoining = mount.scopeOf(incoming) !== undefined;
    await enterRequest(mount, incoming, outgoing, c, next);
    const scope = mount.scopeOf(incoming)!;
    if (isJoining) {
      // This may be a sub-request that was given `c.env`, whose response is not the one to be sent.
      if (c.error && isMadeFrom(c.req.raw, incoming)) noteFailure(scope, c.error);
      return;
    }
    const response = responseOf(c, scope);
    if (!response || hasFixedBody(response)) return;
    replaceResponse(c, await followResponse(mount.carrier, scope, c.req.raw, response));
  }

  return (c, next) => {
    const raw = c.req?.raw ?? refuseFramework("hono");
    return c.env?.outgoing?.setHeader && !mount.scopeOf(raw) ? onNode(c, next) : onFetch(c, next);
  };
}

/** @hono/node-server's request keeps Node's under a symbol. */
const isMadeFrom = (request: Request, incoming: unknown): boolean =>
  Object.getOwnPropertySymbols(request).some((key) => Reflect.get(request, key) === incoming);

function responseOf(c: Context, scope: Scope | undefined): Response | undefined {
  if (c.error) noteFailure(scope, c.error);
  return c.finalized ? c.res : undefined;
}

function replaceResponse(c: Context, response: Response | undefined): void {
  if (!response || response === c.res) return;
  // Hono would merge the old response's headers into the new one.
  c.res = undefined;
  c.res = response;
}

/**
 * @hono/node-server keeps `[status, body]` under a symbol, and reading `body` would build a stream
 * from it. Should that layout change, the answer is no, which is only slower.
 */
function hasFixedBody(response: Response): boolean {
  const key = Object.getOwnPropertySymbols(response).find((key) => key.description === "cache");
  const body = key && Reflect.get(response, key)?.[1];
  return typeof body === "string" || body instanceof Uint8Array;
}
