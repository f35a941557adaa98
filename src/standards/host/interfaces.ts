// What the patches of web APIs have in common.
import { currentFrame, runInFrame } from "../../core/slot.js";
import { patch, printAs, type Method, type Trap } from "./patch.js";

/** Which interfaces exist, and what they hold, differs between browsers and their workers. */
export const host = globalThis as Record<string, any>;

export const isBrowser = "isSecureContext" in host;

/**
 * Whether to wrap it. A browser stops an iframe's callbacks with the iframe, and reports their
 * errors there. A wrapper would belong to this window.
 */
export const isOwnCallback = (value: unknown): value is Method =>
  isBrowser ? value instanceof Function : typeof value === "function";

/** Listing these takes a browser long, so it is done once. */
const globalNames = Object.getOwnPropertyNames(host);

/** Visits the members of `owner` whose names match, and calls no getter. */
export const eachMember = (
  owner: object,
  names: RegExp,
  visit: (name: string, descriptor: PropertyDescriptor) => unknown,
): void => {
  for (const name of owner === host ? globalNames : Object.getOwnPropertyNames(owner)) {
    if (names.test(name)) visit(name, Object.getOwnPropertyDescriptor(owner, name)!);
  }
};

/** A page's own globals may have matching names. Unlike the browser's, they are enumerable. */
export const eachInterface = (names: RegExp, visit: (Class: Function, name: string) => unknown) =>
  eachMember(
    host,
    names,
    (name, { value, enumerable }) => value && !enumerable && visit(value, name),
  );

/** Patches the matching methods of each interface. One that an extension has locked is left. */
export const patchMethods = (
  interfaces: RegExp,
  names: RegExp,
  trap: (...call: [...Parameters<Trap>, name: string]) => unknown,
) =>
  eachInterface(interfaces, ({ prototype }) =>
    eachMember(prototype, names, (name, { writable }) => {
      if (writable) patch(prototype, name, (...call) => trap(...call, name));
    }),
  );

/** Sends `new` of each interface to `construct`. Its instances give the replacement as theirs. */
export const patchClasses = (names: RegExp, construct: ProxyHandler<Function>["construct"]) =>
  eachInterface(names, (Original, name) => {
    const Patched = new Proxy(Original, { construct });
    printAs(Patched, Original);
    if (Reflect.set(host, name, Patched)) Reflect.set(Original.prototype, "constructor", Patched);
  });

/**
 * For a method that may call back before it returns. A caller with no frame gets an empty one, or
 * the callback would take it for the browser, and fall back on the frame of an earlier caller.
 */
export const asCaller: Trap = (original, self, args) =>
  runInFrame(currentFrame() ?? [], () => Reflect.apply(original, self, args));

/**
 * Stands in for an object of callbacks. The browser still does the reading, so getters run when and
 * as often as they would. The proxy's target is a dummy, since `source` may be frozen. Where
 * the browser gives the view as `this`, `wrap` must put `source` in its place.
 */
export const viewCallbacks = (
  source: unknown,
  wrap: (callback: Method, name: string) => Method,
): unknown =>
  source && typeof source === "object"
    ? new Proxy(
        {},
        {
          get(_, name: string) {
            const value = (source as Record<string, unknown>)[name];
            return typeof value === "function" ? wrap(value as Method, name) : value;
          },
        },
      )
    : source;
