// The slot carrier: one variable that holds the running code's frame. Only this file and
// `CallScope` write it. Whoever enters a frame puts the old one back before other code can run.
import { extend, read, type Frame, type Key } from "./frame.js";
import type { NativeCarrier, NativeCarrierClass } from "./native-types.js";

/** Called as a function resumes. What it gives is called when that function stops running. */
export type OnResume = () => (() => void) | void;

/** Called as a rewritten function suspends. */
export type AwaitListener = (keepsUnctx: boolean) => OnResume;

/** What every copy of keepctx in a realm agrees on. Fields may be added, never changed. */
interface Shared {
  readonly natives: Map<NativeCarrierClass, NativeCarrier>;
  /** `Promise.prototype.then` from before `keepctx/polyfill`, which would undo writes to the slot. */
  readonly nativeThen: Promise<unknown>["then"];
  /** Set once a copy has put its handler in unctx's set. */
  handler?: () => () => void;
  /** Set once `keepctx/polyfill` has patched the host. */
  patched?: boolean;
  /** Stack traces from the start and the end of its code, by which a reporter knows its frames. */
  polyfillBounds?: (string | undefined)[];
  /** No warning of a missing plugin is due: the slot is carried, or the warning was given. */
  quiet?: boolean;
  /** The polyfill's way past its own `then`, to which a bundler may have lowered `await`. */
  defer?: (job: () => unknown) => void;
  /** Ties a promise to the current frame. The polyfill sets it once `unhandledrejection` has a listener. */
  note?: (value: unknown, isNew?: boolean) => void;
  /** For each function that the polyfill put on the host, the one whose text it shows. */
  originals?: WeakMap<object, object>;
  /** Set while a lifecycle hook is enabled. Makes a resource, and gives what wraps its callbacks. */
  track?: (type: string, runsOnce?: boolean) => <Callback>(callback: Callback) => Callback;
  /** Set by `keepctx/register` when it follows every promise, in place of rewriting. */
  followsPromises?: boolean;
  /** Set together with `track`. */
  onAwait?: AwaitListener;
  /** Set once a function that starts with an empty slot may come to fill it, as `enterWith` does. */
  usesSlot?: boolean;
  /** The default namespace, if a copy of keepctx 0.2 or later made it. */
  namespace?: object;
  /** The ids and hooks of `keepctx/async-hooks`, which has the type. */
  lifecycle?: object;
}

interface Slot extends Shared {
  frame: Frame | undefined;
  /** The innermost call's entry. Most calls are never captured, and so never allocate a frame. */
  key: Key | undefined;
  value: unknown;
}

/** The class that `await` uses, even where the global was replaced. */
export const NativePromise = (async () => {})().constructor as PromiseConstructor;

export const slot: Slot = ((globalThis as Record<symbol, Slot | undefined>)[
  Symbol.for("keepctx.v1")
] ??= {
  frame: undefined,
  key: undefined,
  value: undefined,
  natives: new Map(),
  nativeThen: NativePromise.prototype.then,
});

export const shared: Shared = slot;

export const readSlot = <T>(key: Key, fallback: T): T =>
  slot.key === key ? (slot.value as T) : read(slot.frame, key, fallback);

/** Makes `frame` all that the slot holds. */
export const setFrame = (frame: Frame | undefined): void => {
  slot.key = slot.value = undefined;
  slot.frame = frame;
};

/** `undefined` means that nothing carried a frame here. An empty frame was asked for. */
export const currentFrame = (): Frame | undefined => {
  if (slot.key !== undefined) setFrame(extend(slot.frame, slot.key, slot.value));
  return slot.frame;
};

/** Enters `frame`, and gives the one that the caller must put back. */
export const swapFrame = (frame?: Frame): Frame | undefined => {
  const outer = currentFrame();
  slot.frame = frame;
  return outer;
};

export const runWithValue = <R>(key: Key, value: unknown, callback: () => R): R => {
  const outer = currentFrame();
  slot.key = key;
  slot.value = value;
  try {
    const result = callback();
    slot.note?.(result);
    return result;
  } finally {
    setFrame(outer);
  }
};

export const runInFrame = <R>(frame: Frame | undefined, callback: () => R): R => {
  const outer = swapFrame(frame);
  try {
    return callback();
  } finally {
    setFrame(outer);
  }
};

/**
 * Queues a microtask whose writes to the slot stay. Libraries replace every means but `await`.
 * The string keeps the transform off this function, where a library has bundled the runtime.
 */
export const defer = async (job: (ignored?: unknown) => unknown) =>
  // oxlint-disable-next-line unicorn/no-unnecessary-await
  slot.defer ? slot.defer(job) : job(await "keepctx.v1");

/** Enters a frame on behalf of code that has no exit call. A microtask is the exit. */
export const enterFrame = (frame: Frame | undefined): void => {
  swapFrame(frame);
  // A microtask starts on an empty stack, so the right frame for the next one is none.
  defer(() => swapFrame());
};
