import { refuse } from "../core/arguments.js";
import { fail } from "../core/errors.js";
import { isThenable } from "./outcome.js";

export function checkType(
  name: string,
  value: unknown,
  type: "boolean" | "function" | "string",
): void {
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
const STORE_OPTIONS = ["key", "name", "onError", "weak", "AsyncLocalStorage"];

export function checkOptions(name: string, options: object, known: string[]): void {
  checkValues(name, options);
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown === undefined) return;
  const message = `Unknown option ${JSON.stringify(unknown)}. The options are ${known.join(", ")}.`;
  fail("KEEPCTX_BAD_OPTION", message);
}

export const checkStoreOptions = (options: object): void =>
  checkOptions("The argument of createRequestContext", options, [
    ...STORE_OPTIONS,
    ...SCOPE_OPTIONS,
  ]);

export function checkScopeOptions(options: object): void {
  const name = "The second argument of requestScope";
  checkValues(name, options);
  const misplaced = STORE_OPTIONS.find((option) => Object.hasOwn(options, option));
  if (misplaced) {
    const message = `requestScope has no option "${misplaced}". Pass it to createRequestContext.`;
    fail("KEEPCTX_BAD_OPTION", message);
  }
  checkOptions(name, options, SCOPE_OPTIONS);
}

/** For a setting that is ignored, in a program that can do without it. */
export const warnOfOption = (message: string): void =>
  console.warn(`[keepctx] KEEPCTX_BAD_OPTION: ${message}`);

export const refuseFramework = (adapter: string): never =>
  fail(
    "KEEPCTX_BAD_ARGUMENT",
    `keepctx/${adapter} is mounted on another framework. Import requestScope from the adapter for yours: keepctx/express, /fastify, /koa or /hono.`,
  );
