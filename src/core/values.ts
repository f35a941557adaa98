export const isObject = (value: unknown): value is Record<PropertyKey, unknown> =>
  typeof value === "object" ? value !== null : typeof value === "function";

/** True in any realm, and never for a lazy thenable, which a call of `then` would start. */
export const isPromise = (value: any): value is Promise<unknown> =>
  value?.[Symbol.toStringTag] === "Promise";
