// Wraps the listeners that one EventEmitter or EventTarget is given, without changing how they are
// added and removed.
import { isObject } from "../core/values.js";

export type Callback = (this: unknown, ...args: unknown[]) => unknown;
type Wrap = (listener: Callback) => Callback;
type Method = (this: any, ...args: any[]) => unknown;

/** Node's `once` registers a function that points to the user's own. So do these wrappers. */
type EmitterListener = Callback & { listener?: Callback };

/** Held weakly, so that a context goes when the target drops its listener, however that happens. */
interface Registration {
  wrapper: { deref(): Callback | undefined };
  signal?: AbortSignal;
}

/** workerd has no `WeakRef` under older compatibility dates. */
const hold = (wrapper: Callback) =>
  typeof WeakRef === "function" ? new WeakRef(wrapper) : { deref: () => wrapper };

/** Tells whether `target` is of a kind that can be patched. */
export function wrapListeners(target: unknown, wrap: Wrap): boolean {
  if (!isObject(target)) return false;
  // An emitter that also has `addEventListener` builds it on `on`.
  if (typeof target.rawListeners === "function") patchEmitter(target, wrap);
  else if (typeof target.addEventListener === "function") patchEventTarget(target, wrap);
  else return false;
  return true;
}

function patchEmitter(emitter: object, wrap: Wrap): void {
  const registrations = createRegistry();

  // `once` and `prependOnceListener` go through these.
  for (const name of ["on", "addListener", "prependListener"]) {
    replaceListener(emitter, name, (receiver, type, listener: EmitterListener) => {
      if (typeof listener !== "function") return listener;
      const wrapper = Object.assign(wrap(listener), { listener: listener.listener ?? listener });
      registrations(receiver, listener).set(type, { wrapper: hold(wrapper) });
      return wrapper;
    });
  }

  // The emitter finds a user's function by itself. It cannot find one that is two wrappers deep:
  // the one that `once` made, or any under another library's patch.
  const findRemovable = (receiver: any, type: unknown, listener: Callback): Callback => {
    if (typeof listener !== "function") return listener;
    const isMatch = (raw: EmitterListener) => raw === listener || raw.listener === listener;
    if (receiver.rawListeners(type).some(isMatch)) return listener;
    const wrapper = registrations(receiver, listener).get(type)?.wrapper.deref();
    return wrapper ? findRemovable(receiver, type, wrapper) : listener;
  };
  for (const name of ["off", "removeListener"]) replaceListener(emitter, name, findRemovable);
}

function patchEventTarget(target: object, wrap: Wrap): void {
  const registrations = createRegistry();
  const { addEventListener: add, removeEventListener: remove } = target as Record<
    keyof EventTarget,
    Method
  >;

  // Node's MessagePort has this. A wrapper that it dropped must not pass for a duplicate.
  const clearings = new Map<unknown, number>();
  const removeAll: Method | undefined = Reflect.get(target, "removeAllListeners");
  if (removeAll) {
    define(target, "removeAllListeners", function (...args) {
      clearings.set(args[0], (clearings.get(args[0]) ?? 0) + 1);
      return removeAll.apply(this, args);
    });
  }

  /** A listener is registered once for each type and phase. */
  const lookUp = (receiver: object | undefined, [type, listener, options]: any[]) => {
    const capture = Boolean(isObject(options) ? options.capture : options);
    const known = registrations(receiver ?? target, listener);
    const key = `${clearings.get(undefined)} ${clearings.get(type)} ${capture} ${type}`;
    const found = known.get(key);
    const wrapper = found?.signal?.aborted ? undefined : found?.wrapper.deref();
    return { capture, known, key, wrapper };
  };

  define(target, "addEventListener", function (...args) {
    const [type, listener, options] = args;
    if (!isObject(listener)) return add.apply(this, args);
    const { capture, known, key, wrapper: duplicate } = lookUp(this, args);
    if (duplicate) return add.call(this, type, duplicate, options);

    const { once, signal }: AddEventListenerOptions = Object(options);
    const wrapper = wrap(function (...event) {
      if (once) known.delete(key);
      return typeof listener === "function"
        ? Reflect.apply(listener, this, event)
        : (listener.handleEvent as Callback | undefined)?.(...event);
    });
    add.call(this, type, wrapper, options);
    if (signal?.aborted) return;
    known.set(key, { wrapper: hold(wrapper), signal });
    // Had it been added before the patch, it would now run twice.
    remove.call(this, type, listener, { capture });
  });

  define(target, "removeEventListener", function (...args) {
    if (isObject(args[1])) {
      const { capture, known, key, wrapper } = lookUp(this, args);
      known.delete(key);
      if (wrapper) return remove.call(this, args[0], wrapper, { capture });
    }
    return remove.apply(this, args);
  });
}

/** Registrations by receiver too, since objects that inherit a patched method must not share any. */
function createRegistry() {
  const receivers = new WeakMap<object, WeakMap<object, Map<unknown, Registration>>>();
  return (receiver: object, listener: object) => {
    const listeners = receivers.get(receiver) ?? new WeakMap<object, Map<unknown, Registration>>();
    const known = listeners.get(listener) ?? new Map<unknown, Registration>();
    receivers.set(receiver, listeners.set(listener, known));
    return known;
  };
}

/** Patches a method of the form `(type, listener, ...rest)` to take what `replace` gives. */
function replaceListener(
  emitter: object,
  name: string,
  replace: (receiver: object, type: unknown, listener: Callback) => Callback,
): void {
  const original: Method | undefined = Reflect.get(emitter, name);
  if (!original) return;
  define(emitter, name, function (type, listener, ...rest) {
    return original.call(this, type, replace(this, type, listener), ...rest);
  });
}

const define = (target: object, name: string, value: Method) =>
  Object.defineProperty(target, name, { value, writable: true, configurable: true });
