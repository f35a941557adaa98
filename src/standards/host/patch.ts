// Replaces a function of the host with one that libraries cannot tell from it. They do ask: Dexie
// stops following `await` if `then` is not native, and Sentry fetches a `setTimeout` from an iframe.
import { fail } from "../../core/errors.js";
import { shared } from "../../core/slot.js";
import { withOrigin } from "../rejections.js";

export type Method = (this: unknown, ...args: unknown[]) => unknown;

/** Takes a call in place of `original`, which checks its own receiver and arguments. */
export type Trap = (original: Method, self: any, args: any[]) => any;

const textOf = (f: object): string => Function.prototype.toString.call(f);

/** Gives a map through which `Function.prototype.toString` looks from now on, if it is writable. */
const patchToString = () => {
  const { toString } = Function.prototype;
  const print = new Proxy(toString, {
    apply: (_, self, args): string => Reflect.apply(toString, originals.get(self) ?? self, args),
  });
  const originals = new WeakMap<object, object>([[print, toString]]);
  Reflect.set(Function.prototype, "toString", print);
  return originals;
};

/** Gives `replacement` the text of `original`. Even a proxy needs it: its own text has no name. */
export const printAs = (replacement: object, original: object): void => {
  (shared.originals ??= patchToString()).set(replacement, original);
};

const replace = (owner: any, name: string, make: (original: Method) => Method) => {
  const original: unknown = owner?.[name];
  if (typeof original !== "function") return;
  if (!Reflect.set(owner, name, make(original as Method))) {
    fail("KEEPCTX_FROZEN_HOST", `${name} is read-only. Load keepctx/polyfill before freezing it.`);
  }
};

const proxy = (original: Method, apply: Trap): Method => {
  const replacement = new Proxy(original, { apply });
  printAs(replacement, original);
  return replacement;
};

/**
 * Sends calls of `owner[name]`, if there is one, to `trap`. All else, from its properties to what
 * `new` does, is still the original's. A promise that the call gives belongs to the caller.
 */
export const patch = (owner: object | undefined, name: string, trap: Trap) =>
  replace(owner, name, (original) => proxy(original, (...call) => withOrigin(trap(...call))));

/**
 * `patch` for a method so cheap that a proxy would double its cost. It gets a copy of the
 * original's properties, and is no constructor.
 */
export const patchHot = (owner: object, name: string, wrap: (f: Method) => Method) =>
  replace(owner, name, (original) => {
    const call = wrap(original);
    // A method's key is part of its text, which is what a `toString` saved earlier still gives.
    const { "[native code]": method } = {
      "[native code]"(this: unknown, ...args: unknown[]) {
        return Reflect.apply(call, this, args);
      },
    };
    Object.defineProperties(method, Object.getOwnPropertyDescriptors(original));
    printAs(method, original);
    return textOf(method) === textOf(original)
      ? method
      : proxy(original, (_, self, args) => Reflect.apply(call, self, args));
  });
