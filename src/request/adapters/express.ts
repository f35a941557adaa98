import type { IncomingMessage } from "node:http";
import { refuseFramework } from "../checks.js";
import { createMount } from "../mount.js";
import { enterRequest, type NodeRequest, type NodeResponse } from "../node/root.js";
import type { RequestContext, RequestScopeOptions } from "../types.js";

/** Middleware for Express, Connect and NestJS: `app.use(requestScope(context))`. */
export function requestScope<Data extends object, Req extends NodeRequest = IncomingMessage>(
  context: RequestContext<Data>,
  options?: RequestScopeOptions<NoInfer<Data>, Req>,
): (req: Req, res: NodeResponse, next: () => void) => void {
  const mount = createMount(context, options);
  return (req, res, next) => {
    if (typeof next !== "function" || "addHook" in req) refuseFramework("express");
    if (Object.getPrototypeOf(req) !== req.constructor?.prototype) {
      makeHashTable(req, "url");
      makeHashTable(res, "sendDate");
    }
    return enterRequest(mount, req, res, req, next);
  };
}

/**
 * Express swaps the prototypes of `req` and `res`. From then on, V8 copies an object's whole layout
 * for each property that is added to it. Deleting one makes it a hash table, which has no such cost.
 */
function makeHashTable(object: object, key: string): void {
  const property = Object.getOwnPropertyDescriptor(object, key);
  if (property && Reflect.deleteProperty(object, key)) Object.defineProperty(object, key, property);
}
