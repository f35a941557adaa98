// The root of every adapter that has Fetch's `Request -> Response`.
import { followBody } from "./body.js";
import { Deno, isResponse } from "./response.js";
import { endingOf, type Mount } from "../mount.js";
import { observe } from "../outcome.js";
import { listenInScope } from "../signal.js";
import {
  ABORTED,
  end,
  failed,
  isInside,
  whenEnded,
  type ScopeContext,
  type RequestScope,
} from "../scope.js";

/** Calls `handle` in the request's scope, and gives the response to send in place of its own. */
export async function serveRequest<Subject extends object>(
  mount: Mount<Subject>,
  request: Request,
  subject: Subject,
  handle: () => unknown,
): Promise<any> {
  const { scopes, idHeader, echoHeader } = mount;
  if (isInside(scopes, mount.scopeOf(subject) ?? mount.scopeOf(request))) return handle();

  const id = mount.chooseId(subject, idHeader && request.headers?.get(idHeader));
  const scope = mount.open(request, id);
  // A framework may swap its request for another, as Hono's body limit does.
  mount.attach(subject, scope);
  if (!Deno) followSignal(scopes, scope, request.signal);
  else if (!request.headers?.has("upgrade")) followSignalOnceRead(scopes, scope, request);
  const isHead = request.method === "HEAD";
  const fail = (error: unknown) => end(scopes, scope, failed(error));
  const start = () => mount.start(scope, subject, id, handle);
  const heedClient = () => scope.endListeners && request.signal;
  const pending = scopes.run(scope, observe, start, fail);
  heedClient();
  const response = await pending;
  heedClient();

  // A WebSocket upgrade may give no response. None can be made with its status, with the 0 of
  // `Response.error()`, or with one above 599, which `fetch` passes on from a server.
  const status = isResponse(response) ? response.status : 101;
  const ending = endingOf(scope, status || 500);
  if (!isResponse(response) || status < 200 || status > 599) {
    end(scopes, scope, ending);
    return response;
  }

  // Few servers read the body for HEAD.
  if (isHead) end(scopes, scope, ending);
  const added = echoHeader ? { [echoHeader]: id } : {};
  return observe(() => followBody(scopes, scope, response, ending, added), fail);
}

/** Deno logs a warning for a signal that was so much as read, and aborts it to upgrade. */
function followSignalOnceRead(scopes: ScopeContext, scope: RequestScope, request: Request): void {
  const get = () => {
    Reflect.deleteProperty(request, "signal");
    followSignal(scopes, scope, request.signal);
    return request.signal;
  };
  if (Object.hasOwn(request, "signal")) followSignal(scopes, scope, request.signal);
  else Object.defineProperty(request, "signal", { get, configurable: true });
}

function followSignal(
  scopes: ScopeContext,
  scope: RequestScope,
  signal: AbortSignal | undefined,
): void {
  const abort = () => end(scopes, scope, scope.failure ?? ABORTED);
  if (signal?.aborted) return abort();
  if (!signal?.addEventListener) return;
  signal.addEventListener("abort", abort);
  whenEnded(scope, () => signal.removeEventListener("abort", abort));
  listenInScope(scopes, scope, signal);
}
