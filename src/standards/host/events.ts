// The events of a request run in the frame of the call that started it, and those of a failure in
// the frame that failed. The frame is looked up at dispatch, so a listener needs only one wrapper,
// and duplicates, `once` and signals stay the browser's business.
import { currentFrame, shared } from "../../core/slot.js";
import { isObject } from "../../core/values.js";
import { callPlain } from "./calls.js";
import { causes, release } from "./causes.js";
import { isDictionary, wrapMembers } from "./dictionary.js";
import { apply, globalObject, isOwnCallback, type Method } from "./environment.js";
import { callReported, takeThrower } from "./failures.js";
import { noteListener, Origin } from "./origins.js";
import { disguise, interfaces } from "./patch.js";
import { causeOfRequest } from "./requests.js";

/** The interfaces that hear of requests. Events bubble to transactions and databases. */
const requestClasses = [
  "XMLHttpRequest",
  "XMLHttpRequestEventTarget",
  "FileReader",
  "IDBRequest",
  "IDBOpenDBRequest",
  "IDBTransaction",
  "IDBDatabase",
].flatMap((name) => globalObject[name] ?? []);
const FAILURE_EVENTS = ["error", "unhandledrejection"];

const dispatch = (listener: Method, self: unknown, args: unknown[]): unknown => {
  // `onerror` is given a message in place of the event.
  const event = isObject(args[0]) ? args[0] : (globalObject.event ?? {});
  const isFailure = event.target === globalObject;
  if (!causes.has(event)) {
    // A rejection's event is not marked as trusted in WebKit 2.50, nor in a worker of Firefox 153.
    if (!isFailure) causes.set(event, causeOfRequest(event));
    else causes.set(event, isObject(event.promise) ? Origin._take(event.promise) : takeThrower());
  }
  if (isFailure) release(causes.get(event));
  // What a listener throws while an error is being reported causes no event.
  const call = isFailure && event.type === "error" ? callPlain : callReported;
  return call(currentFrame() ?? causes.get(event)?._frame, listener, self, args);
};

const wrappers = new WeakMap<object, object>();

const wrapperOf = (listener: any): object => {
  if (!wrappers.get(listener)) {
    const wrapper = isOwnCallback(listener)
      ? disguise(listener, { apply: dispatch })
      : wrapMembers(
          listener,
          ["handleEvent"],
          (handleEvent) =>
            (...args) =>
              dispatch(handleEvent, listener, args),
        );
    wrappers.set(listener, wrapper);
  }
  return wrappers.get(listener)!;
};

/** Neither works without the other. */
export const listenerPatches = interfaces({
  EventTarget: {
    addEventListener(original, self, args) {
      const [type, listener] = args;
      const isCarried =
        (self ?? globalObject) === globalObject
          ? FAILURE_EVENTS.includes(type)
          : requestClasses.some((Class) => self instanceof Class);
      if (isCarried && (isOwnCallback(listener) || isDictionary(listener))) {
        noteListener(type);
        args[1] = wrapperOf(listener);
      }
      return apply(original, self, args);
    },
    removeEventListener(original, self, args) {
      const [type, listener, options] = args;
      // It may be there under either identity, and a getter must run only once.
      if (wrappers.get(listener)) {
        if (isObject(options)) args[2] = { capture: options.capture };
        apply(original, self, [type, wrappers.get(listener), args[2]]);
      }
      return apply(original, self, args);
    },
  },
});

/** A handler property reads back as it was set. One that cannot be redefined is left. */
const patchHandler = (owner: object, type: string): void => {
  const { get, set } = Object.getOwnPropertyDescriptor(owner, `on${type}`) ?? {};
  if (!set) return;
  Reflect.defineProperty(owner, `on${type}`, {
    get: disguise(get!, {
      apply(original, self, args) {
        const handler = apply(original, self, args) as object;
        return shared.originals!.get(handler) ?? handler;
      },
    }),
    set: disguise(set, {
      apply(original, self, args) {
        if (isOwnCallback(args[0])) {
          noteListener(type);
          args[0] = wrapperOf(args[0]);
        }
        return apply(original, self, args);
      },
    }),
  });
};

/** Patches `onload`, `onerror` and the like. */
export const patchHandlers = (): void => {
  for (const Class of requestClasses) {
    // A name that does not start with "on" leads to no handler.
    for (const name in Class.prototype) patchHandler(Class.prototype, name.slice(2));
  }
  for (const type of FAILURE_EVENTS) patchHandler(globalObject, type);
};
