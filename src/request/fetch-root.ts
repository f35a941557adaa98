// The root of every adapter that has Fetch's `Request -> Response`.
import { wrapListeners } from "../standards/listeners.js";
import { followBody } from "./fetch-body.js";
import { endingOf, type Mount } from "./mount.js";
import { observe } from "./outcome.js";
import { ABORTED, end, failed, isInside, whenEnded, type Carrier, type Scope } from "./scope.js";

/** Calls `handle` in the request's scope, and gives the response to send in place of its own. */
export async function serveRequest<Subject, R>(
  mount: Mount<Subject>,
  request: Request,
  subject: Subject,
  handle: () => R | PromiseLike<R>,
): Promise<R> {
  const { carrier, idHeader, echoHeader } = mount;
  if (isInside(carrier, mount.scopeOf(request))) return handle();

  const id = mount.chooseId(subject, idHeader && request.headers.get(idHeader));
  const scope = mount.open(request, subject, id);
  followSignal(carrier, scope, request.signal);
  const fail = (error: unknown) => end(carrier, scope, failed(error));
  const response = (await carrier.run(scope, observe, handle, fail)) as R;

  // A WebSocket upgrade gives no response, or one that cannot be copied; nor can `Response.error()`.
  if (!isResponse(response) || response.status < 200) {
    const isError = isResponse(response) && response.type === "error";
    end(carrier, scope, endingOf(scope, isError ? 500 : 101));
    return response;
  }

  try {
    // The handler's own response may be immutable, or shared between requests.
    const { status, statusText } = response;
    const headers = new Headers(response.headers);
    if (echoHeader) headers.set(echoHeader, id);
    const ending = endingOf(scope, status);
    const body = await followBody(carrier, scope, response.body, ending, request.method === "HEAD");
    return new Response(body, { status, statusText, headers }) as R;
  } catch (error) {
    fail(error);
    throw error;
  }
}

/** Servers replace the global class, so `instanceof` cannot tell. */
const isResponse = (value: any): value is Response =>
  typeof value?.status === "number" && typeof value.arrayBuffer === "function";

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
