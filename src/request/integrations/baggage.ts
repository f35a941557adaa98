// Only the API knows where a context keeps its baggage, so it is not imported for types alone.
import { propagation, ROOT_CONTEXT } from "@opentelemetry/api";
import type { Context, TextMapGetter, TextMapPropagator } from "@opentelemetry/api";
import { checkType } from "../checks.js";
import { attempt } from "../outcome.js";
import type { RequestContext, RequestValues } from "../types.js";
import { checkContext, isWellFormed, parseKeys, type KeyOf, type Keys } from "./keys.js";

/** Baggage is text, and whoever sends it can put any text there. */
type TextKeyOf<Data> = {
  [Key in KeyOf<Data>]: string extends RequestValues<Data>[Key] ? Key : never;
}[KeyOf<Data>];

/** What `requestBaggage` gives: a propagator that can also read incoming headers. */
export interface RequestBaggage<Key extends string> extends TextMapPropagator {
  /** Gives the listed values in Node's or Fetch's headers, for `defaults` or `run`. */
  read(headers: object): { [K in Key]?: string };
}

const MAX_LENGTH = 256;

const canTravel = (value: unknown): value is string =>
  typeof value === "string" && value.length <= MAX_LENGTH && isWellFormed(value);

const headerGetter: TextMapGetter = {
  get: (headers, name) =>
    typeof headers.get === "function" ? (headers.get(name) ?? undefined) : headers[name],
  keys: (headers) =>
    typeof headers.keys === "function" ? [...headers.keys()] : Object.keys(headers),
};

/** Wraps a baggage propagator, so that it sends the chosen values and accepts no others. */
export function requestBaggage<Data extends object, Key extends TextKeyOf<Data>>(
  context: RequestContext<Data>,
  keys: Keys<Key>,
  propagator: TextMapPropagator,
): RequestBaggage<Key>;
export function requestBaggage(
  context: RequestContext,
  keys: Keys<string>,
  propagator: TextMapPropagator,
): RequestBaggage<string> {
  checkContext(context);
  const fields = parseKeys(keys);
  checkType("The propagator's inject method", propagator?.inject, "function");

  const choose = (valueOf: (key: string, name: string) => unknown) =>
    fields.flatMap(([key, name]) => {
      const value = valueOf(key, name);
      return canTravel(value) ? [{ key, name, value }] : [];
    });

  function receive(carrier: unknown, getter: TextMapGetter) {
    // @opentelemetry/core 1.x throws at a bad escape.
    const offered = attempt(() =>
      propagation.getBaggage(propagator.extract(ROOT_CONTEXT, carrier, getter)),
    );
    return choose((_, name) => offered?.getEntry(name)?.value);
  }

  return {
    fields: () => propagator.fields(),
    inject(active, carrier, setter) {
      propagator.inject(withBaggage(active, choose(context.get)), carrier, setter);
    },
    extract(active, carrier, getter) {
      const accepted = receive(carrier, getter);
      return accepted.length ? withBaggage(active, accepted) : active;
    },
    read: (headers) =>
      Object.fromEntries(receive(headers, headerGetter).map(({ key, value }) => [key, value])),
  };
}

function withBaggage(active: Context, chosen: { name: string; value: string }[]): Context {
  const entries = Object.fromEntries(chosen.map(({ name, value }) => [name, { value }]));
  return propagation.setBaggage(active, propagation.createBaggage(entries));
}
