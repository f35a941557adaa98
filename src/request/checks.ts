import { refuse } from "../core/arguments.js";
import { fail } from "../core/errors.js";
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

export const SCOPE_OPTIONS = ["defaults", "generateId", "idHeader", "echoHeader"];

export function checkOptions(name: string, options: object, known: string[]): void {
  checkValues(name, options);
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown === undefined) return;
  const message = `Unknown option ${JSON.stringify(unknown)}. The options are ${known.join(", ")}.`;
  fail("KEEPCTX_BAD_OPTION", message);
}

export const refuseFramework = (adapter: string): never =>
  fail(
    "KEEPCTX_BAD_ARGUMENT",
    `keepctx/${adapter} is mounted on another framework. Import requestScope from the adapter for yours: keepctx/express, /fastify, /koa or /hono.`,
  );
