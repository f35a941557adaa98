// A stream's callbacks run in the frame of whoever drives it, which need not be who made it.
import type { Frame } from "../../core/frame.js";
import { currentFrame, runInFrame } from "../../core/slot.js";
import { carry } from "../../helper/thenable.js";
import { asCaller, host, patchClasses, patchMethods, viewCallbacks } from "./interfaces.js";
import { patch, type Method } from "./patch.js";

interface Driver {
  /** For a callback that the browser calls by itself: of the maker, the pipe or the last `pull`. */
  _frame: Frame | undefined;
  /** A frame for each chunk that waits for the sink, since several tasks may share a writer. */
  _writes?: Frame[];
  /** The sink's last callback is for whoever closed or aborted it first. */
  _isEnding?: boolean;
}

/** By stream, and by its writer or iterator. */
const drivers = new WeakMap<object, Driver | undefined>();

const takeOver = (stream: object, name?: string): void => {
  const driver = drivers.get(stream);
  if (!driver || driver._isEnding) return;
  driver._frame = currentFrame();
  driver._isEnding = /close|abort/.test(name!);
};

const driven = (source: unknown, driver: Driver) =>
  viewCallbacks(source, (callback, name) => {
    const writes: Frame[] = [];
    if (/write|transform/.test(name)) driver._writes = writes;
    return (...args) => {
      const frame = writes.shift() ?? currentFrame() ?? driver._frame;
      if (/pull/.test(name)) driver._frame = frame;
      return runInFrame(frame, () => carry(Reflect.apply(callback, source, args)));
    };
  });

const drive = (original: Method, self: any, args: any[], name?: string) => {
  const driver = drivers.get(self);
  if (/write/.test(name!)) driver?._writes?.push(currentFrame() ?? []);
  // A locked stream refuses the call, and stays with the task that has it.
  const taken = [self, args[0]].filter((stream) => drivers.get(stream) && !stream.locked);
  const result = asCaller(original, self, args);
  if (/release/.test(name!)) drivers.delete(self);
  else if (/values|getWriter/.test(name!)) drivers.set(result, driver);
  else if (!/write/.test(name!)) for (const stream of taken) takeOver(stream, name);
  return result;
};

export const patchStreams = (): void => {
  patchClasses(/^(Readable|Writable|Transform)Stream$/, (Original, [source, ...rest], Class) => {
    const driver = { _frame: currentFrame() };
    const stream: object = Reflect.construct(Original, [driven(source, driver), ...rest], Class);
    // A subclass may have its own `writable`, and is not yet initialised.
    const writable = Reflect.get(Original.prototype, "writable", stream);
    drivers.set(stream, driver).set(writable ?? stream, driver);
    return stream;
  });

  // These take a stream as `getWriter` does. Firefox reads a body in tasks that no call leads to.
  patchClasses(/^(Response|WritableStreamDefaultWriter)$/, (Original, args, Class) => {
    const holder = Reflect.construct(Original, args, Class);
    drivers.set(holder, drivers.get(args[0]));
    takeOver(holder);
    return holder;
  });

  patchMethods(/^(Readable|ReadableByte)Stream/, /^(cancel|enqueue|read)/, asCaller);

  patchMethods(
    /^(ReadableStream$|WritableStream)/,
    /^(pipe|tee|values|getWriter|write|close|abort|release)/,
    drive,
  );
  const prototype = host.ReadableStream?.prototype;
  if (prototype?.values) {
    // One function has both names.
    Reflect.set(prototype, Symbol.asyncIterator, prototype.values);
    const iterators = Object.getPrototypeOf(new host.ReadableStream().values());
    for (const name of ["next", "return"]) patch(iterators, name, drive);
  }
};
