// A server frames a body by what it was made from, which a `Response` does not tell. A fixed body
// that is replaced by a stream loses its length, type and ranges, and may by a mere read of `body`.
import { attempt } from "../outcome.js";
import { honoPartsOf } from "./hono-response.js";

export type Added = Record<string, string>;

export const { Bun, Deno } = globalThis as {
  Bun?: { inspect(value: unknown): string };
  Deno?: object;
};

/** Servers replace the global class, so `instanceof` cannot tell. */
export const isResponse = (value: any): value is Response =>
  typeof value?.status === "number" && typeof value.arrayBuffer === "function";

export const isStream = (body: any): body is ReadableStream => !!body?.getReader && !body.locked;

/** Gives `undefined` for a fixed body that Bun keeps to itself. */
export function bodyOf(response: Response): BodyInit | null | undefined {
  if (Bun) return hasFixedBodyOnBun(response) ? undefined : response.body;
  const parts = honoPartsOf(response);
  return parts ? parts[1] : response.body;
}

/**
 * Bun 1.5 tells a stream from a fixed body only in print: it lists the body after `bodyUsed`.
 * Any other text counts as fixed, which leaves the response as it is and its stream with no scope.
 * Its test fails when the text changes.
 */
const hasFixedBodyOnBun = (response: Response): boolean =>
  !/bodyUsed: false(\n}|,\n +ReadableStream)/.test(Bun!.inspect(response));

/** Gives a copy with `body` and the `added` headers. */
export function copyOf(response: Response, body: BodyInit | null | undefined, added: Added) {
  const [status, , headers] = honoPartsOf(response) ?? [];
  // Hono's server makes up a missing content type for `Headers`, but not for a plain object.
  if (headers?.constructor === Object && !new Headers(headers).has("content-type")) {
    return new Response(body, { status, headers: { ...headers, ...added } });
  }
  return addTo(body === undefined ? response.clone() : new Response(body, response), added);
}

export function addTo(response: Response, added: Added): Response {
  for (const name in added) response.headers.set(name, added[name]!);
  return response;
}

/** A Node server's own class, which knows more of its body than a copy would. */
export function isStandIn(response: Response): boolean {
  const prototype = Object.getPrototypeOf(response);
  const isSubclass = "status" in (Object.getPrototypeOf(prototype) ?? {});
  return isSubclass && Object.hasOwn(prototype, "body") && !honoPartsOf(response);
}

/** Deno and srvx drop the encoding that `fetch` undid, but not from a copy. */
export const isDecoded = (response: Response): boolean =>
  !Bun &&
  !("webSocket" in response || honoPartsOf(response)) &&
  !!response.url &&
  response.headers.has("content-encoding");

/** Whether the server may know the length of `body`. Only workerd's class has `webSocket`. */
export function mayBeFixed(response: Response, body: ReadableStream): boolean {
  // Deno takes the bytes back out of a stream that it made from them.
  if (Deno) return new Response(body).body !== body;
  return !Bun && ("webSocket" in response || isStandIn(response)) && isByteStream(body);
}

export const isByteStream = (body: ReadableStream) =>
  attempt(() => (body.getReader({ mode: "byob" }).releaseLock(), true)) ?? false;
