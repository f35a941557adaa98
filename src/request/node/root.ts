// The root of every adapter that has Node's `(req, res)`.
import type { Mount } from "../mount.js";
import { follow, type NodeRequest, type NodeResponse } from "./events.js";
import { isInside } from "../scope.js";

export type { NodeRequest, NodeResponse };

/**
 * Calls `next` in the request's scope, which it opens unless an earlier mount has.
 * @param reply Takes the id in place of `res`, where a framework keeps its own headers.
 */
export function enterRequest<Request, R>(
  mount: Mount<Request>,
  req: NodeRequest,
  res: NodeResponse,
  request: Request,
  next: () => R,
  reply?: { header(name: string, value: string): unknown },
): R {
  const { scopes, idHeader, echoHeader } = mount;
  const opened = mount.scopeOf(req);
  if (opened && isInside(scopes, opened)) return next();
  // A request that came by no protocol is a mock, which the next test may use again.
  if (opened && req.httpVersion) return scopes.run(opened, next);

  const id = mount.chooseId(request, idHeader && req.headers?.[idHeader]);
  if (echoHeader && !res.headersSent) {
    if (reply) reply.header(echoHeader, id);
    else res.setHeader?.(echoHeader, id);
  }
  const scope = mount.open(req, id);
  follow(scopes, scope, req, res);
  return scopes.run(scope, () => mount.start(scope, request, id, next));
}
