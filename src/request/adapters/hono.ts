import type { Context, MiddlewareHandler } from "hono";
import { refuseFramework } from "../checks.js";
import { areFreshBindings, serveOnNode } from "../fetch/node-server.js";
import { serveRequest } from "../fetch/root.js";
import { createMount } from "../mount.js";
import { isInside, noteFailure } from "../scope.js";
import type { RequestContext, RequestScopeOptions } from "../types.js";

/** Middleware for Hono: `app.use(requestScope(context))`. */
export function requestScope<Data extends object>(
  context: RequestContext<Data>,
  options?: RequestScopeOptions<NoInfer<Data>, Context>,
): MiddlewareHandler {
  const mount = createMount(context, options);

  return (c, next) => {
    const raw = c.req?.raw ?? refuseFramework("hono");
    const responseOf = () => {
      if (c.error) noteFailure(mount.scopeOf(c) ?? mount.scopeOf(raw), c.error);
      return c.finalized ? c.res : undefined;
    };
    if (areFreshBindings(mount, c.env)) return serveOnNode(mount, c.env, raw, c, next, responseOf);

    const handle = async () => (await next(), responseOf());
    // A sub-request that was handed the Node server's `c.env` shares the scope.
    if (c.env && isInside(mount.scopes, mount.scopeOf(c.env))) return handle();
    return serveRequest(mount, raw, c, handle).then((response) => {
      if (!response || response === c.res) return;
      // Hono would merge the old response's headers into the new one.
      c.res = undefined;
      c.res = response;
    });
  };
}
