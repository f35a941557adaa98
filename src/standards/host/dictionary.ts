// What the browser gets in place of an object of callbacks, such as a stream's sink.
import type { Method } from "./environment.js";

/** An object that is no callback itself. */
export const isDictionary = (value: unknown) => value && typeof value === "object";

/**
 * Gives a plain object with these `members` of `source`. Each is a getter, since engines differ in
 * what they read and when. `wrap` must call a callback with the right `this`.
 */
export const wrapMembers = (
  source: any,
  members: string[],
  wrap: (callback: Method, name: string) => Method,
): object => {
  const copy = {};
  for (const name of members) {
    const get = () => {
      const value = source[name];
      return typeof value === "function" ? wrap(value, name) : value;
    };
    Object.defineProperty(copy, name, { get });
  }
  return copy;
};
