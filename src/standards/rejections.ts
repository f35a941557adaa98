import { shared } from "../core/slot.js";

/** If `value` is a promise that is left unhandled, the listener will run in the current frame. */
export const withOrigin = <T>(value: T): T => {
  shared.note?.(value);
  return value;
};
