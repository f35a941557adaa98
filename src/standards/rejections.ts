import { shared } from "../core/slot.js";

/**
 * If `value` is a promise that is left unhandled, the listener will run in the current frame.
 * @param isNew Nothing can have claimed it yet.
 */
export const withOrigin = <T>(value: T, isNew?: boolean): T => {
  shared.note?.(value, isNew);
  return value;
};
