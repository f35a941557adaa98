export function explode() {
  throw new Error("Not readable");
}

const revoked = Proxy.revocable({}, {});
revoked.revoke();
const circular = { id: 1 };
circular.self = circular;
const friends = Array.from({ length: 14 }, () => ({}));
for (const friend of friends) friend.friends = [...friends];

/** What a store can hold, and a serialiser or an encoder may trip on. */
export const awkwardValues = {
  circular,
  "many cycles": friends,
  bigint: 1n,
  "nested bigint": { id: 1n },
  symbol: Symbol("value"),
  function: explode,
  "no prototype": Object.create(null),
  "half a surrogate pair": "\ud800",
  "throwing getter": Object.defineProperty({}, "id", { get: explode, enumerable: true }),
  "throwing element": Object.defineProperty([], 0, { get: explode, enumerable: true }),
  "throwing toJSON": { toJSON: explode },
  "throwing proxy": new Proxy({}, { get: explode, ownKeys: explode, getPrototypeOf: explode }),
  "revoked proxy": revoked.proxy,
  "too deep": Array.from({ length: 20_000 }).reduce((inner) => ({ inner }), {}),
};
