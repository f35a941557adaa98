import { shared } from "../core/slot.js";

/** The polyfill sets this field of the slot once there is a listener for `unhandledrejection`. */
export interface Rejections {
  noteOrigin?: (value: unknown) => void;
}

/** If `value` is a promise that is left unhandled, the listener will run in the current frame. */
export function withOrigin<T>(value: T): T {
  (shared as Rejections).noteOrigin?.(value);
  return value;
}
