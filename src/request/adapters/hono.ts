import type { Context, MiddlewareHandler } from "hono";
import { serveRequest } from "../fetch-root.js";
import { createMount } from "../mount.js";
import { failed } from "../scope.js";
import type { RequestContext, RequestScopeOptions } from "../types.js";

/** Middleware for Hono: `app.use(requestScope(context))`. */
export function requestScope<Data extends object>(
  context: RequestContext<Data>,
  options?: RequestScopeOptions<NoInfer<Data>, Context>,
): MiddlewareHandler {
  const mount = createMount(context, options);
  return async (c, next) => {
    const { raw } = c.req;
    const response = await serveRequest(mount, raw, c, async () => {
      await next();
      const scope = mount.scopeOf(c) ?? mount.scopeOf(raw);
      if (scope && c.error) scope.failure ??= failed(c.error);
      return c.finalized ? c.res : undefined;
    });
    if (!response || response === c.res) return;
    // Hono would merge the old response's headers into the new one.
    c.res = undefined;
    c.res = response;
  };
}
