import { checkType } from "../checks.js";
import { areFreshBindings, serveOnNode } from "../fetch/node-server.js";
import { serveRequest } from "../fetch/root.js";
import { createMount } from "../mount.js";
import type { RequestContext, RequestScopeOptions } from "../types.js";

type Wrapper<Base> = <Req extends Base, Rest extends unknown[], R>(
  handler: (request: Req, ...rest: Rest) => R,
) => (request: Req, ...rest: Rest) => Promise<Sent<Awaited<R>>>;

/** The response may be a copy, which is not of a subclass. */
type Sent<R> = R extends Response ? Response : R;

/** Wraps `Request -> Response` handlers: `export const GET = requestScope(context)(handler)`. */
export function requestScope<Data extends object, Req extends Request = Request>(
  context: RequestContext<Data>,
  options?: RequestScopeOptions<NoInfer<Data>, Req>,
): Wrapper<Req> {
  const mount = createMount(context, options);
  return (handler) => {
    checkType("The handler", handler, "function");
    return function (this: unknown, request, ...rest): Promise<any> {
      const handle = () => handler.call(this, request, ...rest);
      return areFreshBindings(mount, rest[0])
        ? serveOnNode(mount, rest[0], request, request, handle)
        : serveRequest(mount, request, request, handle);
    };
  };
}
