// @hono/node-server 2 replaces `Response` with a class that keeps what it was made from. Its public
// getters build a real response instead, which the server then frames otherwise.

type Parts = [status: number, body: BodyInit | null, headers: any];

/** Listing symbols is slow, so the last key that was found is tried first. */
let knownKey: symbol | undefined;

const symbolsOf = (object: object, description: string) =>
  Object.getOwnPropertySymbols(object).filter((key) => key.description === description);

/** Other libraries have a "cache" too, so the class is told by the method that empties it. */
const isOfHonoClass = (object: object | null): boolean =>
  !!object &&
  (symbolsOf(object, "getResponseCache").length > 0 ||
    isOfHonoClass(Object.getPrototypeOf(object)));

/** Gives `undefined` for any other response, and for one that has been made real. */
export function honoPartsOf(response: Response): Parts | undefined {
  if (knownKey && knownKey in response) return Reflect.get(response, knownKey);
  // The constructor adds its key ahead of any other code's.
  const [key] = symbolsOf(response, "cache");
  if (!key || !isOfHonoClass(response)) return undefined;
  const parts: unknown = Reflect.get(response, key);
  if (!Array.isArray(parts) || parts[0] !== response.status) return undefined;
  knownKey = key;
  return parts as Parts;
}
