// The events of a request run in the frame of the call that started it, and those of a failure in
// the frame that failed. The frame is looked up at dispatch, so a listener needs only one wrapper,
// and duplicates, `once` and signals stay the browser's business.
import type { Frame } from "../../core/frame.js";
import { currentFrame, shared } from "../../core/slot.js";
import { isObject } from "../../helper/thenable.js";
import { Origin, runReported, takeThrower, watchRejections } from "./failures.js";
import {
  asCaller,
  eachInterface,
  eachMember,
  isOwnCallback,
  patchMethods,
  viewCallbacks,
  host,
} from "./interfaces.js";
import { patch, printAs, type Method } from "./patch.js";

/** Transactions and databases are among these, since events bubble to them. */
const REQUESTS = /^(XMLHttpRequest|FileReader$|IDB)/;

/** By request, and by event: a listener may start the request again before the next one runs. */
const frames = new WeakMap<object, Frame | undefined>();
/** For each request, the frame of its last event past the opening state. */
const earlierFrames = new WeakMap<object, Frame | undefined>();
const wrappers = new WeakMap<object, object>();

const causeOf = ({ target, type, promise }: any): Frame | undefined => {
  if (target === host) return promise ? Origin._of(promise) : takeThrower();
  const frame = frames.get(target);
  if (target.readyState !== 1) earlierFrames.set(target, frame);
  // A request that has only just been opened cannot end: this is left over from its last use.
  else if (!/start|progress|change/.test(type)) return earlierFrames.get(target);
  return frame;
};

const dispatch = (listener: Method, receiver: unknown, args: any[]): unknown => {
  // `onerror` is given a message in place of the event.
  const event = isObject(args[0]) ? args[0] : host.event;
  if (event?.isTrusted && !frames.has(event)) frames.set(event, causeOf(event));
  return runReported(currentFrame() ?? frames.get(event), () =>
    Reflect.apply(listener, receiver, args),
  );
};

const wrap = (listener: object): object => {
  if (!wrappers.get(listener)) {
    const wrapper = isOwnCallback(listener)
      ? new Proxy(listener, { apply: dispatch })
      : viewCallbacks(
          listener,
          (method) =>
            (...args) =>
              dispatch(method, listener, args),
        );
    wrappers.set(listener, wrapper as object);
    printAs(wrapper as object, listener);
  }
  return wrappers.get(listener)!;
};

const patchHandlers = (owner: object, names: RegExp) =>
  eachMember(owner, names, (name, descriptor) => {
    patch(descriptor, "get", (original, self, args) => {
      const handler = Reflect.apply(original, self, args) as object;
      return shared.originals!.get(handler) ?? handler;
    });
    patch(descriptor, "set", (original, self, args) => {
      if (isOwnCallback(args[0])) {
        if (name === "onunhandledrejection") watchRejections();
        args[0] = wrap(args[0]);
      }
      return Reflect.apply(original, self, args);
    });
    Reflect.defineProperty(owner, name, descriptor);
  });

export const patchEvents = (): void => {
  const classes: Function[] = [];
  eachInterface(REQUESTS, (Class) => {
    classes.push(Class);
    patchHandlers(Class.prototype, /^on/);
  });
  patchHandlers(host, /^on(error|unhandledrejection)$/);

  patchMethods(/^EventTarget$/, /^add/, (original, self, args) => {
    const [type, listener] = args;
    const isCarried =
      (self ?? host) === host
        ? type === "error" || (type === "unhandledrejection" && watchRejections())
        : classes.some((Class) => self instanceof Class);
    if (isCarried && isObject(listener)) args[1] = wrap(listener);
    return Reflect.apply(original, self, args);
  });
  patchMethods(/^EventTarget$/, /^remove/, (original, self, args) => {
    const [type, listener, options] = args;
    // It may be there under either identity, and a getter must run only once.
    if (wrappers.get(listener)) {
      if (isObject(options)) args[2] = { capture: options.capture };
      Reflect.apply(original, self, [type, wrap(listener), args[2]]);
    }
    return Reflect.apply(original, self, args);
  });

  patchMethods(
    REQUESTS,
    /^(open|send|read|transaction|get(?!.*Header)|put|add|update|delete($|D)|clear|count|continue|advance)/,
    (original, self, args, name) => {
      // A call that throws has started nothing.
      const made = asCaller(original, self, args);
      // A cursor uses its request again.
      const request = /continue|advance/.test(name) ? self.request : (made ?? self);
      for (const target of [request, name === "send" && self.upload]) {
        if (isObject(target)) frames.set(target, currentFrame());
      }
      return made;
    },
  );
};
