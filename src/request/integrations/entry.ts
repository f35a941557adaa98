// A log entry is often the caller's own object, and may serve other requests, so fields go on a copy.
import { attempt } from "../outcome.js";

type Properties = Record<PropertyKey, PropertyDescriptor>;
const { getOwnPropertyDescriptors } = Object;

/** A list has no place for a field, and a copy would miss a message that a proxy makes up. */
export const canCopy = (entry: any): entry is object =>
  typeof entry === "object" &&
  entry !== null &&
  !Array.isArray(entry) &&
  !ArrayBuffer.isView(entry) &&
  ("message" in entry || entry.message === undefined);

/** Gives a copy of `entry` that also has `fields`, and whose methods and accessors still work. */
export function copyEntry(entry: object, fields: object): object {
  const copy = { ...fields };

  // Private fields and internal slots cannot be copied, so such code runs on the original. For the
  // length of the call that has the copy's properties, or `toJSON` would write what a format removed.
  function apply(method: Function, receiver: unknown, args: unknown[]) {
    if (receiver !== copy) return Reflect.apply(method, receiver, args);
    if (!Object.isExtensible(entry)) return Reflect.apply(method, entry, args);
    const before = getOwnPropertyDescriptors(entry);
    replaceProperties(entry, readProperties(copy));
    try {
      const result = Reflect.apply(method, entry, args);
      return result === entry ? copy : result;
    } finally {
      replaceProperties(copy, readProperties(entry));
      replaceProperties(entry, before);
    }
  }

  /** Own functions are data, but for `toJSON`. A proxy keeps a function's name and length. */
  function redirect(properties: Properties, areOwn: boolean): Properties {
    for (const key of Reflect.ownKeys(properties)) {
      const property = properties[key]!;
      const isMethod = !areOwn || key === "toJSON";
      for (const part of ["get", "set", "value"] as const) {
        if (typeof property[part] !== "function" || (part === "value" && !isMethod)) continue;
        property[part] = new Proxy(property[part], { apply });
      }
    }
    return properties;
  }

  Object.defineProperties(copy, redirect(readProperties(entry), true));
  const prototype = Object.getPrototypeOf(entry);
  const { constructor: _, ...members } = listInherited(prototype);
  if (Reflect.ownKeys(members).length === 0) return Object.setPrototypeOf(copy, prototype);
  return Object.setPrototypeOf(copy, Object.create(prototype, redirect(members, false)));
}

function listInherited(from: object | null): Properties {
  if (!from || from === Object.prototype) return {};
  return { ...listInherited(Object.getPrototypeOf(from)), ...getOwnPropertyDescriptors(from) };
}

/** Calls no getter, but does ask a proxy, which may mask what its target holds. */
function readProperties(source: object): Properties {
  const properties: Properties = getOwnPropertyDescriptors(source);
  for (const key of Reflect.ownKeys(properties)) {
    if ("value" in properties[key]!) properties[key].value = Reflect.get(source, key);
  }
  return properties;
}

function replaceProperties(target: object, properties: Properties): void {
  for (const key of new Set([...Reflect.ownKeys(target), ...Reflect.ownKeys(properties)])) {
    attempt(() =>
      Object.hasOwn(properties, key)
        ? Reflect.defineProperty(target, key, properties[key]!)
        : Reflect.deleteProperty(target, key),
    );
  }
}
