import {
  addTo,
  bodyOf,
  Bun,
  copyOf,
  Deno,
  isByteStream,
  isDecoded,
  isStandIn,
} from "./response.js";
import { isStream, mayBeFixed, type Added } from "./response.js";
import {
  ABORTED,
  end,
  failed,
  type ScopeContext,
  type Ending,
  type RequestScope,
} from "../scope.js";

/** Gives what to send for `response`, with the `added` headers, and ends the scope with its body. */
export function followBody(
  scopes: ScopeContext,
  scope: RequestScope,
  response: Response,
  ending: Ending,
  added: Added,
): Response {
  let body = bodyOf(response);
  const mayCopy = !(body as ReadableStream)?.locked && !isDecoded(response);
  // Bun drops the encoding that `fetch` undid only from the very stream that `fetch` gave.
  const mayRelay = mayCopy && !(Bun && response.headers.has("content-encoding"));
  if (Bun && mayRelay && isStream(body)) {
    // Only cloning makes Bun see that a stream came from a fixed body.
    body = bodyOf(scopes.run(scope, () => response.clone()));
    if (body) response.body!.cancel().catch(() => {});
  }

  const done = (error?: unknown) => end(scopes, scope, error ? failed(error) : ending);
  if (!isStream(body) || mayBeFixed(response, body)) done();
  else if (mayRelay) {
    // Deno cancels a stream once it has the declared length.
    const length = Number((Deno && response.headers.get("content-length")) ?? Infinity);
    return copyOf(response, relay(scopes, scope, body, ending, length), added);
  } else {
    // Deno's `finished` misses the end of a fetched body.
    const streams = Deno ? undefined : globalThis.process?.getBuiltinModule?.("node:stream");
    if (streams) streams.finished(body as any, done);
    else done();
  }

  if (!mayCopy || Object.keys(added).length === 0) return response;
  // One with no body may be shared between requests, and any may be immutable.
  return body && isStandIn(response) ? addTo(response, added) : copyOf(response, body, added);
}

/** Gives a stream that reads `body` inside the scope, and ends the scope with it. */
function relay(
  scopes: ScopeContext,
  scope: RequestScope,
  body: ReadableStream,
  ending: Ending,
  left: number,
) {
  // On Node this may be a fixed body, whose end is due even if nobody reads it.
  const highWaterMark = !scope.ending && isByteStream(body) ? 2 : 0;
  const reader = body.getReader();
  reader.closed.catch((error) => end(scopes, scope, failed(error)));
  return new ReadableStream(
    {
      async pull(controller) {
        const { done, value } = await scopes.run(scope, () => reader.read());
        left -= value?.byteLength;
        if (!done) return controller.enqueue(value);
        end(scopes, scope, ending);
        controller.close();
      },
      cancel(reason) {
        const cancelled = scopes.run(scope, () => reader.cancel(reason));
        end(scopes, scope, left <= 0 ? ending : (scope.failure ?? ABORTED));
        return cancelled;
      },
    },
    { highWaterMark },
  );
}
