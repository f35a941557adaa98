// The root of every adapter that has Fetch's `Request -> Response`.
import { wrapListeners } from "../listeners.js";
import { followBody } from "./fetch-body.js";
import { endingOf, type Mount } from "./mount.js";
import { observe } from "./outcome.js";
import { ABORTED, end, failed, isInside, whenEnded, type Carrier, type Scope } from "./scope.js";

/** Calls `handle` in the request's scope, and gives the response to send in place of its own. */
export async function serveRequest<Subject extends object, R>(
  mount: Mount<Subject>,
  request: Request,
  subject: Subject,
  handle: () => R | PromiseLike<R>,
): Promise<R> {
  const { carrier, idHeader, echoHeader } = mount;
  if (isInside(carrier, mount.scopeOf(subject) ?? mount.scopeOf(request))) return handle();

  const id = mount.chooseId(subject, idHeader && request.headers.get(idHeader));
  const scope = mount.open(request, id);
  // A framework may swap its request for another, as Hono's body limit does.
  mount.attach(subject, scope);
  followSignal(carrier, scope, request.signal);
  const fail = (error: unknown) => end(carrier, scope, failed(error));
  const start = () => mount.start(scope, subject, id, handle);
  const response = (await carrier.run(scope, observe, start, fail)) as R;
  return followResponse(
    carrier,
    scope,
    request,
    response,
    echoHeader ? [echoHeader, id] : undefined,
  );
}

/** Gives a copy of `response` whose body is read inside the scope, and ends the scope. */
export async function followResponse<R>(
  carrier: Carrier,
  scope: Scope,
  request: Request,
  response: R,
  header?: [name: string, value: string],
): Promise<R> {
  // A WebSocket upgrade may give no response. The constructor refuses to copy its status, that of
  // `Response.error()`, and those above 599, which `fetch` passes on from a server.
  if (!isResponse(response) || response.status < 200 || response.status > 599) {
    end(carrier, scope, endingOf(scope, statusOf(response)));
    return response;
  }

  try {
    // The handler's own response may be immutable, or shared between requests.
    const { status, statusText } = response;
    // Only workerd's has this member, and settings that nothing but its constructor can copy.
    const init =
      "webSocket" in response
        ? response
        : { status, statusText, headers: new Headers(response.headers) };
    const ending = endingOf(scope, status);
    const body = await followBody(carrier, scope, response.body, ending, request.method === "HEAD");
    const copy = new Response(body, init);
    if (header) copy.headers.set(...header);
    return copy as R;
  } catch (error) {
    end(carrier, scope, failed(error));
    throw error;
  }
}

/** Servers replace the global class, so `instanceof` cannot tell. */
const isResponse = (value: any): value is Response =>
  typeof value?.status === "number" && typeof value.arrayBuffer === "function";

function statusOf(response: unknown): number {
  if (!isResponse(response)) return 101;
  return response.type === "error" ? 500 : response.status;
}

function followSignal(carrier: Carrier, scope: Scope, signal: AbortSignal): void {
  const abort = () => end(carrier, scope, scope.failure ?? ABORTED);
  if (signal.aborted) return abort();
  signal.addEventListener("abort", abort);
  whenEnded(scope, () => signal.removeEventListener("abort", abort));
  // The server aborts it from no request's context, or from another's.
  wrapListeners(signal, (listener) => {
    return function (...args) {
      return carrier.run(scope, Reflect.apply, listener, this, args);
    };
  });
}
