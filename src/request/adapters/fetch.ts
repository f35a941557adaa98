import { checkType } from "../checks.js";
import { serveRequest } from "../fetch-root.js";
import { createMount } from "../mount.js";
import type { RequestContext, RequestScopeOptions } from "../types.js";

type Wrapper<Base> = <Req extends Base, Rest extends unknown[], R>(
  handler: (request: Req, ...rest: Rest) => R,
) => (request: Req, ...rest: Rest) => Promise<Sent<Awaited<R>>>;

/** The response is a copy, so it is no longer of a subclass. */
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
      return serveRequest(mount, request, request, () => handler.call(this, request, ...rest));
    };
  };
}
