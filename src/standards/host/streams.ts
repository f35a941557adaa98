// A stream's callbacks run in the frame of whoever drives it, which need not be who made it.
import type { Frame } from "../../core/frame.js";
import { currentFrame, runInFrame } from "../../core/slot.js";
import { carry } from "../../helper/thenable.js";
import {
  asCaller,
  eachInterface,
  patchClasses,
  patchMethods,
  viewCallbacks,
} from "./interfaces.js";

interface Driver {
  /** For a callback that the browser calls by itself: of the maker, the pipe or the last `pull`. */
  _frame: Frame | undefined;
  /** A frame for each chunk that waits for the sink, since several tasks may share a writer. */
  _writes?: Frame[];
}

/** By stream, and by writer. */
const drivers = new WeakMap<object, Driver | undefined>();

const takeOver = (stream: object): void => {
  const driver = drivers.get(stream);
  if (driver) driver._frame = currentFrame();
};

const driven = (source: unknown, driver: Driver) =>
  viewCallbacks(source, (callback, name) => {
    const writes: Frame[] = [];
    if (name === "write" || name === "transform") driver._writes = writes;
    return (...args) => {
      const frame = writes.shift() ?? currentFrame() ?? driver._frame;
      if (name === "pull") driver._frame = frame;
      return runInFrame(frame, () => carry(callback(...args)));
    };
  });

export const patchStreams = (): void => {
  patchClasses(/^(Readable|Writable|Transform)Stream$/, (Original, [source, ...rest], Class) => {
    const driver = { _frame: currentFrame() };
    const stream: object = Reflect.construct(Original, [driven(source, driver), ...rest], Class);
    // A subclass may have its own `writable`, and is not yet initialised.
    const writable = Reflect.get(Original.prototype, "writable", stream);
    drivers.set(stream, driver).set(writable ?? stream, driver);
    return stream;
  });

  // Firefox reads a body in later tasks, which no call leads to.
  patchClasses(/^Response$/, (Original, args, Class) => {
    const response = Reflect.construct(Original, args, Class);
    takeOver(args[0]);
    return response;
  });

  patchMethods(/^Readable(Byte)?Stream/, /^(read|cancel|enqueue)/, asCaller);

  patchMethods(
    /^(ReadableStream$|WritableStream)/,
    /^(pipe|tee|values|getWriter|write|close|abort|release)/,
    (original, name) =>
      asCaller(function (this: any, ...args: any[]) {
        const driver = drivers.get(this);
        if (name === "write") {
          driver?._writes?.push(currentFrame()!);
          return original.apply(this, args);
        }
        // A locked stream refuses the call, and stays with the task that has it.
        const taken = [this, args[0]].filter((stream) => drivers.get(stream) && !stream.locked);
        const result = original.apply(this, args) as object;
        if (name === "releaseLock") drivers.delete(this);
        else if (name === "getWriter") drivers.set(result, driver);
        else taken.forEach(takeOver);
        return result;
      }),
  );
  // One function has both names.
  eachInterface(
    /^ReadableStream$/,
    ({ prototype }) =>
      prototype.values && Reflect.set(prototype, Symbol.asyncIterator, prototype.values),
  );
};
