import type { IncomingMessage } from "node:http";
import { createMount } from "../mount.js";
import { enterRequest, type NodeRequest, type NodeResponse } from "../node-root.js";
import type { RequestContext, RequestScopeOptions } from "../types.js";

/** Middleware for Express, Connect and NestJS: `app.use(requestScope(context))`. */
export function requestScope<Data extends object, Req extends NodeRequest = IncomingMessage>(
  context: RequestContext<Data>,
  options?: RequestScopeOptions<NoInfer<Data>, Req>,
): (req: Req, res: NodeResponse, next: () => void) => void {
  const mount = createMount(context, options);
  return (req, res, next) => enterRequest(mount, req, res, req, next);
}
