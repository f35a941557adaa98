// A stream's callbacks run in the frame of whoever drives it, which need not be who made it.
import type { Frame } from "../../core/frame.js";
import { currentFrame } from "../../core/slot.js";
import { isObject } from "../../core/values.js";
import { asCaller, callAwaited } from "./calls.js";
import { wrapMembers } from "./dictionary.js";
import { globalObject, prototypeOf, type Method } from "./environment.js";
import { attempt, globalClass, interfaces, methods, type Patch, type Trap } from "./patch.js";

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

const callDriven = (
  driver: Driver,
  source: object,
  callback: Method,
  name: string,
  writes: Driver["_writes"],
  ...args: unknown[]
) => {
  const writer = writes?.get(driver._written);
  if (writer) writes!.delete(driver._written++);
  const frame = writer ?? currentFrame() ?? driver._frame;
  if (name === "pull") driver._frame = frame;
  return callAwaited(frame, callback, source, args);
};

/**
 * By stream, and by its writer, iterator or response. Only the callbacks hold a driver. The browser
 * drops them once a stream has closed or failed, and the frames go with them. WebKit 2.50 keeps
 * them for as long as the stream.
 */
const drivers = new WeakMap<object, WeakRef<Driver> | undefined>();

const driverOf = (holder: object) => drivers.get(holder)?.deref();

const takeOver = (holder: object, isEnding?: boolean): void => {
  const driver = driverOf(holder);
  if (driver && !driver._isEnding) {
    driver._frame = currentFrame();
    driver._isEnding = isEnding;
  }
};

/** Those of a source, a sink and a transformer. */
const MEMBERS = [
  "start",
  "pull",
  "cancel",
  "write",
  "close",
  "abort",
  "transform",
  "flush",
  "type",
  "readableType",
  "writableType",
  "autoAllocateChunkSize",
];

const streamClass = (name: string): Patch[] => {
  // WebKit 2.50 asks whether a sink or a transformer has a member, and then refuses `undefined`.
  const mayGiveAll = attempt(() => new globalObject[name]({ start: undefined }));
  return globalClass(name, (Original, args, Subclass) => {
    const source = args[0];
    const driver: Driver = { _frame: currentFrame(), _written: 0 };
    if (isObject(source)) {
      const members = MEMBERS.filter((member) => mayGiveAll || member in source);
      args[0] = wrapMembers(source, members, (callback, member) => {
        const takesChunks = member === "write" || member === "transform";
        const writes = takesChunks ? (driver._writes = new Map()) : undefined;
        // A failed stream keeps its error, whose stack trace would keep a closure, and the driver.
        return callDriven.bind(undefined, driver, source, callback, member, writes);
      });
    }
    const stream: object = Reflect.construct(Original, args, Subclass);
    // A subclass may have its own `writable`, and is not yet initialised.
    const writable = Reflect.get(Original.prototype, "writable", stream);
    drivers.set(stream, new WeakRef(driver));
    drivers.set(writable ?? stream, new WeakRef(driver));
    return stream;
  });
};

/** For a class that takes a stream as its first argument. */
const holderClass = (name: string): Patch[] =>
  globalClass(name, (Original, args, Subclass) => {
    const holder = Reflect.construct(Original, args, Subclass);
    drivers.set(holder, drivers.get(args[0]));
    takeOver(holder);
    return holder;
  });

/** For a call that drives its receiver from now on, and the stream that it pipes to. */
const takingOver =
  (isEnding?: boolean): Trap =>
  (original, self, args) => {
    // A locked stream refuses the call, and stays with the task that has it.
    const taken = [self, args[0]].filter((stream) => driverOf(stream) && !stream.locked);
    const result = asCaller(original, self, args);
    for (const stream of taken) takeOver(stream, isEnding);
    return result;
  };
const drive = takingOver();
const end = takingOver(true);

/** For a call that gives a writer or an iterator. */
const lock: Trap = (original, self, args) => {
  const holder = asCaller(original, self, args);
  drivers.set(holder, drivers.get(self));
  return holder;
};

const readable = prototypeOf("ReadableStream");

/** With one of these missing, a callback would run for a task that no longer drives its stream. */
export const streamPatches = (): Patch[] => [
  ...["ReadableStream", "WritableStream", "TransformStream"].flatMap(streamClass),
  // Firefox reads a body in tasks that no call leads to.
  ...["WritableStreamDefaultWriter", "Response"].flatMap(holderClass),
  ...interfaces({
    ReadableStream: {
      cancel: asCaller,
      pipeThrough: drive,
      pipeTo: drive,
      tee: drive,
      values: lock,
    },
    ReadableStreamDefaultReader: { cancel: asCaller, read: asCaller },
    ReadableStreamBYOBReader: { cancel: asCaller, read: asCaller },
    ReadableStreamDefaultController: { enqueue: asCaller },
    ReadableByteStreamController: { enqueue: asCaller },
    WritableStream: { abort: end, close: end, getWriter: lock },
    WritableStreamDefaultWriter: {
      abort: end,
      close: end,
      write(original, self, args) {
        const driver = driverOf(self);
        // A stream that is closing or has failed refuses the chunk.
        if (driver && !driver._isEnding && self.desiredSize !== null) {
          driver._writes?.set(driver._written + driver._writes.size, currentFrame() ?? []);
        }
        return asCaller(original, self, args);
      },
      releaseLock(original, self, args) {
        drivers.delete(self);
        return asCaller(original, self, args);
      },
    },
  }),
  ...methods(
    readable?.values && Object.getPrototypeOf(new globalObject.ReadableStream().values()),
    {
      next: drive,
      return: drive,
    },
  ),
  // One function has both names. WebKit 2.50 has neither.
  [readable, Symbol.asyncIterator, () => readable.values ?? readable[Symbol.asyncIterator]],
];
