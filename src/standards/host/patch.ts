// Replaces a function of the host with one that libraries cannot tell from it. They do ask: Dexie
// stops following `await` if `then` is not native, and Sentry fetches a `setTimeout` from an iframe.
import { shared } from "../../core/slot.js";
import { withOrigin } from "../rejections.js";
import { globalObject, type Method } from "./environment.js";

/** Takes a call in place of `original`, which checks its own receiver and arguments. */
export type Trap = (original: Method, self: any, args: any[]) => any;

/** A change that `install` can make. */
export interface Patch {
  owner: any;
  name: string | symbol;
  replace(original: Method): unknown;
}

/** A hardened page may answer with a setter that throws, as SES does. */
function trySet(owner: object, name: PropertyKey, value: unknown): boolean {
  try {
    return Reflect.set(owner, name, value);
  } catch {
    return false;
  }
}

/**
 * Makes all of the changes, or none: they rely on each other. Then it gives the one that a
 * read-only member stopped. Functions that the host lacks are passed over.
 */
export function install(patches: Patch[]): Patch | undefined {
  const possible = patches.filter(({ owner, name }) => typeof owner?.[name] === "function");
  const refused = possible.find(({ owner, name }) => !trySet(owner, name, owner[name]));
  if (refused) return refused;
  for (const { owner, name, replace } of possible) trySet(owner, name, replace(owner[name]));
  return undefined;
}

/** Gives a map through which `Function.prototype.toString` looks from now on, if it is writable. */
function patchToString() {
  const { toString } = Function.prototype;
  const print = new Proxy(toString, {
    apply: (_, self, args): string => Reflect.apply(toString, originals.get(self) ?? self, args),
  });
  const originals = new WeakMap<object, object>([[print, toString]]);
  trySet(Function.prototype, "toString", print);
  return originals;
}

/** Gives `replacement` the text of `original`. Even a proxy needs it: its own text has no name. */
export function printAs(replacement: object, original: object): void {
  shared.originals ??= patchToString();
  shared.originals.set(replacement, original);
}

/** A function that is `original` in all but what `handler` traps. */
export function disguise(original: Method, handler: ProxyHandler<Method>): Method {
  const replacement = new Proxy(original, handler);
  printAs(replacement, original);
  return replacement;
}

/** Sends calls of `owner[name]` to `trap`. A promise that the call gives belongs to the caller. */
export const method = (owner: object | undefined, name: string, trap: Trap): Patch => ({
  owner,
  name,
  replace: (original) =>
    disguise(original, { apply: (_, self, args) => withOrigin(trap(original, self, args)) }),
});

/** `method` for each of `names`. */
export const methods = (owner: object | undefined, names: string[], trap: Trap): Patch[] =>
  names.map((name) => method(owner, name, trap));

const textOf = (value: object): string => Function.prototype.toString.call(value);

/**
 * For a method so cheap that a proxy would double its cost. It gets a copy of the original's
 * properties, and is no constructor.
 */
export const hotMethod = (owner: object, name: string, wrap: (original: Method) => Method) => ({
  owner,
  name,
  replace(original: Method) {
    const call = wrap(original);
    // A method's key is part of its text, which is what a `toString` saved earlier still gives.
    const { "[native code]": copy } = {
      "[native code]"(this: unknown, ...args: unknown[]) {
        return Reflect.apply(call, this, args);
      },
    };
    Object.defineProperties(copy, Object.getOwnPropertyDescriptors(original));
    printAs(copy, original);
    if (textOf(copy) === textOf(original)) return copy;
    return disguise(original, { apply: (_, self, args) => Reflect.apply(call, self, args) });
  },
});

/** Sends `new` of a global class to `construct`. Its instances give the replacement as theirs. */
export const globalClass = (
  name: string,
  construct: (Original: Function, args: any[], Subclass: Function) => object,
): Patch[] => [
  { owner: globalObject, name, replace: (Original) => disguise(Original, { construct }) },
  { owner: globalObject[name]?.prototype, name: "constructor", replace: () => globalObject[name] },
];
