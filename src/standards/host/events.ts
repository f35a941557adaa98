// The events of a request run in the frame of the call that started it, and those of a failure in
// the frame that failed. The frame is looked up at dispatch, so a listener needs only one wrapper,
// and duplicates, `once` and signals stay the browser's business.
import { currentFrame, shared } from "../../core/slot.js";
import { isObject } from "../../core/values.js";
import { callPlain, callReported } from "./calls.js";
import { eventCauses, release, type Cause } from "./causes.js";
import { globalObject, isOwnCallback, isWebKit, prototypeOf, type Method } from "./environment.js";
import { takeThrower } from "./failures.js";
import { takeOrigin, watchRejections } from "./origins.js";
import { disguise, method, type Patch, type Trap } from "./patch.js";
import { causeOfRequestEvent } from "./requests.js";

const PROGRESS_EVENTS = ["loadstart", "progress", "abort", "error", "load", "timeout", "loadend"];

/** The events of each interface that hears of requests. They bubble to transactions and databases. */
const REQUEST_EVENTS = {
  XMLHttpRequestEventTarget: PROGRESS_EVENTS,
  XMLHttpRequest: ["readystatechange"],
  FileReader: PROGRESS_EVENTS,
  IDBRequest: ["success", "error"],
  IDBOpenDBRequest: ["blocked", "upgradeneeded"],
  IDBTransaction: ["abort", "complete", "error"],
  IDBDatabase: ["abort", "error"],
};

function causeOf(event: any): Cause | undefined {
  const isRejection = event.type === "unhandledrejection";
  // WebKit 2.50 does not mark its own rejection events as trusted.
  if (!event.isTrusted && !(isWebKit && isRejection)) return undefined;
  if (event.target !== globalObject) return causeOfRequestEvent(event);
  const cause = { frame: isRejection ? takeOrigin(Object(event.promise)) : takeThrower() };
  release(cause);
  return cause;
}

function dispatch(listener: Method, self: unknown, args: unknown[]): unknown {
  // `onerror` is given a message in place of the event.
  const event = isObject(args[0]) ? args[0] : globalObject.event;
  if (isObject(event) && !eventCauses.has(event)) eventCauses.set(event, causeOf(event));
  // What a listener throws while an error is being reported causes no event.
  const call = event?.type === "error" && event.target === globalObject ? callPlain : callReported;
  return call(currentFrame() ?? eventCauses.get(event)?.frame, listener, self, args);
}

function createWrapper(listener: any): object {
  if (typeof listener === "function") {
    return isOwnCallback(listener) ? disguise(listener, { apply: dispatch }) : listener;
  }
  return {
    // The browser reads it anew for each event.
    get handleEvent() {
      const { handleEvent } = listener;
      if (typeof handleEvent !== "function") return handleEvent;
      return (...args: unknown[]) => dispatch(handleEvent, listener, args);
    },
  };
}

const wrappers = new WeakMap<object, object>();

function wrapperOf(listener: object): object {
  if (!wrappers.has(listener)) wrappers.set(listener, createWrapper(listener));
  return wrappers.get(listener)!;
}

/** `addEventListener` and `removeEventListener`, of which neither works without the other. */
export function listenerPatches(): Patch[] {
  const prototypes = Object.keys(REQUEST_EVENTS).map(prototypeOf).filter(Boolean);
  const isRequestTarget = (target: unknown) =>
    prototypes.some((prototype) =>
      Object.prototype.isPrototypeOf.call(prototype, target as object),
    );

  const add: Trap = (original, self, args) => {
    const [type, listener] = args;
    const isGlobal = (self ?? globalObject) === globalObject;
    const hearsRejections = isGlobal && type === "unhandledrejection";
    if (hearsRejections) watchRejections();
    const isCarried = isGlobal ? hearsRejections || type === "error" : isRequestTarget(self);
    if (isCarried && isObject(listener)) args[1] = wrapperOf(listener);
    return Reflect.apply(original, self, args);
  };
  const remove: Trap = (original, self, args) => {
    const [type, listener, options] = args;
    // It may be there under either identity, and a getter must run only once.
    if (wrappers.has(listener)) {
      if (isObject(options)) args[2] = { capture: options.capture };
      Reflect.apply(original, self, [type, wrappers.get(listener), args[2]]);
    }
    return Reflect.apply(original, self, args);
  };
  return [
    method(prototypeOf("EventTarget"), "addEventListener", add),
    method(prototypeOf("EventTarget"), "removeEventListener", remove),
  ];
}

/** A handler property reads back as it was set. One that cannot be redefined is left. */
function patchHandler(owner: object, name: string): void {
  const { get, set } = Object.getOwnPropertyDescriptor(owner, name) ?? {};
  if (!get || !set) return;
  const getHandler: Trap = (original, self, args) => {
    const handler = Reflect.apply(original, self, args) as object;
    return shared.originals!.get(handler) ?? handler;
  };
  const setHandler: Trap = (original, self, args) => {
    if (isOwnCallback(args[0])) {
      if (name === "onunhandledrejection") watchRejections();
      args[0] = wrapperOf(args[0]);
    }
    return Reflect.apply(original, self, args);
  };
  Reflect.defineProperty(owner, name, {
    get: disguise(get, { apply: getHandler }),
    set: disguise(set, { apply: setHandler }),
  });
}

/** Patches `onload`, `onerror` and the like. */
export function patchHandlers(): void {
  for (const [name, types] of Object.entries(REQUEST_EVENTS)) {
    for (const type of types) patchHandler(prototypeOf(name) ?? {}, `on${type}`);
  }
  patchHandler(globalObject, "onerror");
  patchHandler(globalObject, "onunhandledrejection");
}
