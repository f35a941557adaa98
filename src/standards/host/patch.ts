// Replaces a function of the host with one that libraries cannot tell from it. They do ask: Dexie
// stops following `await` if `then` is not native, and Sentry fetches a `setTimeout` from an iframe.
import { shared } from "../../core/slot.js";
import { withOrigin } from "../rejections.js";
import { apply, globalObject, prototypeOf, type Method } from "./environment.js";

/** Takes a call in place of `original`, which checks its own receiver and arguments. */
export type Trap = (original: Method, self: any, args: any[]) => any;

/** A change that `install` can make. */
export type Patch = [owner: any, name: string | symbol, replace: (original: Method) => unknown];

/** Gives what `action` gives, or nothing if it throws. */
export const attempt = (action: () => unknown): unknown => {
  try {
    return action();
  } catch {
    // The caller has a way on without it.
  }
};

/**
 * Makes all of the changes, or none: they rely on each other. Then it gives the name of the
 * read-only member that stopped it. Functions that the host lacks are passed over.
 */
export const install = (patches: Patch[]): Patch[1] | undefined => {
  const possible = patches.filter(([owner, name]) => typeof owner?.[name] === "function");
  for (const [owner, name] of possible) {
    // A hardened page may also answer with a setter that throws, as SES does.
    if (!attempt(() => Reflect.set(owner, name, owner[name]))) return name;
  }
  for (const [owner, name, replace] of possible) owner[name] = replace(owner[name]);
};

/** Gives `replacement` the text of `original`. Even a proxy needs it: its own text has no name. */
export const printAs = (replacement: object, original: object): void => {
  if (!shared.originals) {
    shared.originals = new WeakMap();
    install(
      methods(Function.prototype, {
        toString: (original: Method, self: object, args: unknown[]) =>
          apply(original, shared.originals!.get(self) ?? self, args),
      }),
    );
  }
  shared.originals.set(replacement, original);
};

/** A function that is `original` in all but what `handler` traps. */
export const disguise = (original: Method, handler: ProxyHandler<Method>): Method => {
  const replacement = new Proxy(original, handler);
  printAs(replacement, original);
  return replacement;
};

/** Sends the calls of each method to its trap. A promise that one gives belongs to the caller. */
export const methods = (owner: object | undefined, traps: Record<string, Trap>): Patch[] =>
  Object.entries(traps).map(([name, trap]) => [
    owner,
    name,
    (original) =>
      disguise(original, {
        apply: (original, self, args) => withOrigin(trap(original, self, args)),
      }),
  ]);

/** `methods`, for the prototype of each interface that is named. */
export const interfaces = (table: Record<string, Record<string, Trap>>): Patch[] =>
  Object.entries(table).flatMap(([name, traps]) => methods(prototypeOf(name), traps));

/**
 * For a method so cheap that a proxy would double its cost. It gets a copy of the original's
 * properties, and is no constructor.
 */
export const imitate = (original: Method, call: Method): Method => {
  // A method's key is part of its text, which is what a `toString` saved earlier still gives.
  const { "[native code]": copy } = {
    "[native code]"(this: unknown, ...args: unknown[]) {
      return apply(call, this, args);
    },
  };
  Object.defineProperties(copy, Object.getOwnPropertyDescriptors(original));
  printAs(copy, original);
  // Where `toString` is read-only, only a proxy passes for native.
  if (`${copy}` === `${original}`) return copy;
  return disguise(original, { apply: (_, self, args) => apply(call, self, args) });
};

/** Sends `new` of a global class to `construct`. Its instances give the replacement as theirs. */
export const globalClass = (
  name: string,
  construct: (Original: Function, args: any[], Subclass: Function) => object,
): Patch[] => [
  [globalObject, name, (Original) => disguise(Original, { construct })],
  [prototypeOf(name), "constructor", () => globalObject[name]],
];
