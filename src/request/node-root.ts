// The root of every adapter that has Node's `(req, res)`.
import type { Mount } from "./mount.js";
import { follow, type NodeRequest, type NodeResponse } from "./node-events.js";
import { failed, isInside, type Scope } from "./scope.js";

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
  const { carrier, idHeader, echoHeader } = mount;
  const opened = mount.scopeOf(req);
  if (opened) return isInside(carrier, opened) ? next() : carrier.run(opened, next);

  const id = mount.chooseId(request, idHeader && req.headers[idHeader]);
  if (echoHeader && !res.headersSent) {
    if (reply) reply.header(echoHeader, id);
    else res.setHeader(echoHeader, id);
  }
  const scope = mount.open(req, id);
  follow(carrier, scope, req, res);
  return carrier.run(scope, start<Request, R>, mount, scope, request, id, next);
}

function start<Request, R>(
  mount: Mount<Request>,
  scope: Scope,
  request: Request,
  id: string,
  next: () => R,
): R {
  mount.addDefaults(scope, request, id);
  return next();
}

/** Makes the request end as failed, once the framework has dealt with `error`. */
export function noteFailure(mount: Mount<never>, req: NodeRequest, error: unknown): void {
  const scope = mount.scopeOf(req);
  if (scope) scope.failure ??= failed(error);
}
