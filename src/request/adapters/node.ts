import type { IncomingMessage, ServerResponse } from "node:http";
import { checkType } from "../checks.js";
import { createMount } from "../mount.js";
import { enterRequest, type NodeRequest, type NodeResponse } from "../node/root.js";
import { observe } from "../outcome.js";
import { noteFailure } from "../scope.js";
import type { RequestContext, RequestScopeOptions } from "../types.js";

type Wrapper<Base> = <
  Req extends NodeRequest = Base & NodeRequest,
  Res extends NodeResponse = ServerResponse,
  Rest extends unknown[] = [],
  R = void,
>(
  handler: (req: Req, res: Res, ...rest: Rest) => R,
) => (req: Req, res: Res, ...rest: Rest) => R;

/** Wraps `(req, res)` handlers: `createServer(requestScope(context)(handler))`. */
export function requestScope<Data extends object, Req extends NodeRequest = IncomingMessage>(
  context: RequestContext<Data>,
  options?: RequestScopeOptions<NoInfer<Data>, Req>,
): Wrapper<Req> {
  const mount = createMount<any>(context, options);
  return (handler) => {
    checkType("The handler", handler, "function");
    return function (this: unknown, req, res, ...rest): any {
      return enterRequest(mount, req, res, req, () =>
        observe(
          () => handler.call(this, req, res, ...rest),
          (error) => noteFailure(mount.scopeOf(req), error),
        ),
      );
    };
  };
}
