import { refuse } from "../arguments.js";
import { isThenable } from "./outcome.js";

export function checkType(name: string, value: unknown, type: "function" | "string"): void {
  if (typeof value !== type) refuse("KEEPCTX_BAD_ARGUMENT", name, `a ${type}`, value);
}

export function checkValues(name: string, values: unknown): void {
  const isRecord = typeof values === "object" && values !== null;
  // A promise or a Map has no keys to copy, and would pass for an empty object.
  if (!isRecord || Symbol.iterator in values || isThenable(values)) {
    const expected = "an object of keys and values (no promise, no collection)";
    refuse("KEEPCTX_BAD_ARGUMENT", name, expected, values);
  }
}
