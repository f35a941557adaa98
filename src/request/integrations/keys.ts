// What leaves the store is always chosen by key.
import { fail } from "../../core/errors.js";
import { refuse } from "../../core/arguments.js";
import type { RequestContext, RequestValues } from "../types.js";

/** A list of keys, or an object that gives each key another name: `{ userId: "user.id" }`. */
export type Keys<Key extends string> = readonly Key[] | { readonly [K in Key]?: string };

export type KeyOf<Data> = keyof RequestValues<Data> & string;

export type Field = readonly [key: string, name: string];

export function checkContext(context: RequestContext<any>): void {
  if (typeof context?.get === "function" && typeof context.tryUse === "function") return;
  refuse("KEEPCTX_BAD_ARGUMENT", "The context", "one from createRequestContext()", context);
}

export function parseKeys(keys: Keys<string>): Field[] {
  const isList = Array.isArray(keys);
  if (!isList && (typeof keys !== "object" || keys === null || Symbol.iterator in keys)) {
    refuse("KEEPCTX_BAD_ARGUMENT", "The keys", 'like ["userId"] or { userId: "user.id" }', keys);
  }
  return isList
    ? keys.map((key) => [key, checkName(key)])
    : Object.entries(keys).map(([key, name]) => [key, checkName(name)]);
}

/** Half a surrogate pair cannot be percent-encoded, and would fail an outgoing request. */
export const isWellFormed = (text: string) => !/\p{Surrogate}/u.test(text);

function checkName(name: unknown): string {
  if (typeof name !== "string") refuse("KEEPCTX_BAD_ARGUMENT", "A key's name", "a string", name);
  // Loggers and tracers keep fields in plain objects, where such a name is already taken.
  if (name && !(name in Object.prototype) && isWellFormed(name)) return name;
  const quoted = JSON.stringify(name);
  return fail(
    "KEEPCTX_BAD_ARGUMENT",
    `${quoted} cannot name a field. Give the key another name: { [${quoted}]: "other" }.`,
  );
}

/** Gives a function that lists the chosen values of the current scope, but for names in `taken`. */
export function createPicker(context: RequestContext<any>, keys: Keys<string>) {
  checkContext(context);
  const fields = parseKeys(keys);
  return (taken: object) =>
    fields
      .map(([key, name]): [string, unknown] => [name, context.get(key)])
      .filter(([name, value]) => value !== undefined && !(name in taken));
}
