// A stream's callbacks run in the frame of whoever drives it, which need not be who made it.
import type { Frame } from "../../core/frame.js";
import { currentFrame } from "../../core/slot.js";
import { isObject } from "../../core/values.js";
import { asCaller, callAwaited } from "./calls.js";
import { wrapMembers } from "./dictionary.js";
import { globalObject, prototypeOf, type Method } from "./environment.js";
import { globalClass, method, methods, type Patch, type Trap } from "./patch.js";

/** Who drives one stream. */
interface Driver {
  /** For a callback that the browser calls by itself: of the maker, the pipe or the last `pull`. */
  _frame: Frame | undefined;
  /** The sink's last callback is for whoever closed or aborted it first. */
  _isEnding?: boolean;
  /** The frame of each chunk that waits for the sink, by number. Tasks may share a writer. */
  _writes?: Map<number, Frame>;
  /** The number of the next chunk that the sink will get. */
  _written: number;
}

const takesChunks = (name: string) => name === "write" || name === "transform";

function callDriven(
  driver: Driver,
  source: object,
  callback: Method,
  name: string,
  ...args: unknown[]
) {
  const writer = takesChunks(name) ? driver._writes!.get(driver._written) : undefined;
  if (writer) driver._writes!.delete(driver._written++);
  const frame = writer ?? currentFrame() ?? driver._frame;
  if (name === "pull") driver._frame = frame;
  return callAwaited(frame, callback, source, args);
}

/**
 * By stream, and by its writer, iterator or response. Only the callbacks hold a driver. The browser
 * drops them once a stream has closed or failed, and the frames go with them.
 */
const drivers = new WeakMap<object, WeakRef<Driver> | undefined>();

const driverOf = (holder: object) => drivers.get(holder)?.deref();

function takeOver(holder: object, isEnding: boolean): void {
  const driver = driverOf(holder);
  if (!driver || driver._isEnding) return;
  driver._frame = currentFrame();
  driver._isEnding = isEnding;
}

/** WebKit 2.50 asks whether a sink or a transformer has a member, and then refuses `undefined`. */
function acceptsUndefined(name: string, members: string[]): boolean {
  try {
    new globalObject[name](wrapMembers({}, members, Object));
    return true;
  } catch {
    return false;
  }
}

function streamClass(name: string, members: string[]): Patch[] {
  const mayGiveAll = acceptsUndefined(name, members);
  return globalClass(name, (Original, args, Subclass) => {
    const [source] = args;
    if (!isObject(source)) return Reflect.construct(Original, args, Subclass);
    const driver: Driver = { _frame: currentFrame(), _written: 0 };
    const given = members.filter((member) => mayGiveAll || member in source);
    args[0] = wrapMembers(source, given, (callback, name) => {
      if (takesChunks(name)) driver._writes = new Map();
      // A failed stream keeps its error, whose stack trace would keep a closure, and so the driver.
      return callDriven.bind(undefined, driver, source, callback, name);
    });
    const stream: object = Reflect.construct(Original, args, Subclass);
    // A subclass may have its own `writable`, and is not yet initialised.
    const writable = Reflect.get(Original.prototype, "writable", stream);
    const weakDriver = new WeakRef(driver);
    drivers.set(stream, weakDriver);
    if (writable) drivers.set(writable, weakDriver);
    return stream;
  });
}

/** For a class that takes a stream as its first argument. */
const holderClass = (name: string): Patch[] =>
  globalClass(name, (Original, args, Subclass) => {
    const holder = Reflect.construct(Original, args, Subclass);
    drivers.set(holder, drivers.get(args[0]));
    takeOver(holder, false);
    return holder;
  });

/** For a call that drives its receiver from now on, and the stream that it pipes to. */
const takingOver =
  (isEnding: boolean): Trap =>
  (original, self, args) => {
    // A locked stream refuses the call, and stays with the task that has it.
    const taken = [self, args[0]].filter((stream) => driverOf(stream) && !stream.locked);
    const result = asCaller(original, self, args);
    for (const stream of taken) takeOver(stream, isEnding);
    return result;
  };
const drive = takingOver(false);
const end = takingOver(true);

/** For a call that gives a writer or an iterator. */
const lock: Trap = (original, self, args) => {
  const holder = asCaller(original, self, args);
  drivers.set(holder, drivers.get(self));
  return holder;
};

const releaseLock: Trap = (original, self, args) => {
  const result = asCaller(original, self, args);
  drivers.delete(self);
  return result;
};

const write: Trap = (original, self, args) => {
  const driver = driverOf(self);
  driver?._writes?.set(driver._written + driver._writes.size, currentFrame() ?? []);
  return asCaller(original, self, args);
};

function iteratorPatches(readable: any): Patch[] {
  // WebKit 2.50 has neither. Elsewhere one function has both names.
  if (!readable?.values || readable.values !== readable[Symbol.asyncIterator]) return [];
  const iterators = Object.getPrototypeOf(new globalObject.ReadableStream().values());
  return [
    method(readable, "values", lock),
    { owner: readable, name: Symbol.asyncIterator, replace: () => readable.values },
    ...methods(iterators, ["next", "return"], drive),
  ];
}

/** With one of these missing, a callback would run for a task that no longer drives its stream. */
export function streamPatches(): Patch[] {
  const readable = prototypeOf("ReadableStream");
  const writable = prototypeOf("WritableStream");
  const writer = prototypeOf("WritableStreamDefaultWriter");
  return [
    ...streamClass("ReadableStream", ["autoAllocateChunkSize", "cancel", "pull", "start", "type"]),
    ...streamClass("WritableStream", ["abort", "close", "start", "type", "write"]),
    ...streamClass("TransformStream", [
      "cancel",
      "flush",
      "readableType",
      "start",
      "transform",
      "writableType",
    ]),
    // Firefox reads a body in tasks that no call leads to.
    ...holderClass("Response"),
    ...holderClass("WritableStreamDefaultWriter"),

    method(readable, "cancel", asCaller),
    ...methods(readable, ["pipeThrough", "pipeTo", "tee"], drive),
    ...iteratorPatches(readable),
    ...methods(prototypeOf("ReadableStreamDefaultReader"), ["cancel", "read"], asCaller),
    ...methods(prototypeOf("ReadableStreamBYOBReader"), ["cancel", "read"], asCaller),
    method(prototypeOf("ReadableStreamDefaultController"), "enqueue", asCaller),
    method(prototypeOf("ReadableByteStreamController"), "enqueue", asCaller),

    method(writable, "getWriter", lock),
    ...methods(writable, ["abort", "close"], end),
    ...methods(writer, ["abort", "close"], end),
    method(writer, "write", write),
    method(writer, "releaseLock", releaseLock),
  ];
}
