// What the polyfill needs to know of the place where it runs.

/** Any function of the host or of the page. */
export type Method = (this: unknown, ...args: unknown[]) => unknown;

/** Calls a function that may have no `apply` of its own. */
export const { apply } = Reflect;

/** Which interfaces exist, and what they hold, differs between browsers and their workers. */
export const globalObject = globalThis as Record<string, any>;

/** A page or a worker. */
export const isBrowser = "isSecureContext" in globalObject;

/** The prototype of an interface, where it exists. */
export const prototypeOf = (name: string): any => globalObject[name]?.prototype;

/**
 * Whether to wrap it. A browser stops an iframe's callbacks with the iframe, and reports their
 * errors there. A wrapper would belong to this window.
 */
export const isOwnCallback = (value: unknown): value is Method =>
  isBrowser ? value instanceof Function : typeof value === "function";
