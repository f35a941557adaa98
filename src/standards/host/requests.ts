// Knows which call started a request: an XMLHttpRequest, a FileReader, or one of IndexedDB.
import { currentFrame } from "../../core/slot.js";
import { asCaller } from "./calls.js";
import { causes, release, type Cause } from "./causes.js";
import { prototypeOf } from "./environment.js";
import { interfaces, type Trap } from "./patch.js";

const enum ReadyState {
  /** An XMLHttpRequest is opened, or a FileReader is loading. */
  Begun = 1,
  Done = 4,
}

/** Those that can come while a request has only just begun. */
const EARLY_EVENTS = ["readystatechange", "loadstart", "progress"];

/** After the task that fires one of these, a request or a transaction is over. */
const LAST_EVENTS = ["loadend", "success", "complete", "abort", "error"];

/** For each request, the cause of its last event past the beginning. */
const earlierCauses = new WeakMap<object, Cause | undefined>();

/** The cause of an event at a request, if the browser fired it. */
export const causeOfRequest = ({ target, type, isTrusted }: any): Cause | undefined => {
  if (!isTrusted) return;
  if (target.readyState !== ReadyState.Begun) earlierCauses.set(target, causes.get(target));
  // A request that has only just begun cannot end: such an event is left over from its last use.
  else if (!EARLY_EVENTS.includes(type)) return earlierCauses.get(target);
  return causes.get(target);
};

const onLastEvent = (event: Event) => release(causeOfRequest(event));

/** Saved ahead of the patches. */
const addListener = prototypeOf("EventTarget")?.addEventListener;

/** For a method that starts a request, which has the caller's frame until it is over. */
const starting =
  (requestOf: (self: any, result: unknown) => unknown): Trap =>
  (original, self, args) => {
    // A call that throws has started nothing.
    const result = asCaller(original, self, args);
    const request = requestOf(self, result);
    // A library may have put a plain object in place of the browser's.
    if (request instanceof EventTarget) {
      const cause = { _frame: currentFrame() };
      release(causes.get(request));
      causes.set(request, cause);
      for (const type of LAST_EVENTS) {
        if (cause._frame) addListener.call(request, type, onLastEvent, true);
      }
    }
    return result;
  };

const startsItself = starting((self) => self);
const startsResult = starting((_, result) => result);
/** A cursor uses its request again. */
const startsStep = starting((cursor) => cursor.request);

const QUERIES = {
  count: startsResult,
  get: startsResult,
  getAll: startsResult,
  getAllKeys: startsResult,
  getAllRecords: startsResult,
  getKey: startsResult,
  openCursor: startsResult,
  openKeyCursor: startsResult,
};

/** With one of these missing, a request that is used again would keep its earlier caller. */
export const requestPatches = interfaces({
  XMLHttpRequest: {
    open(original, self, args) {
      // It drops what was under way, with no event.
      release(causes.get(self));
      return asCaller(original, self, args);
    },
    send(original, self, args) {
      const result = startsItself(original, self, args);
      // A listener of ours on an upload would make the browser send a preflight request.
      causes.set(self.upload ?? self, causes.get(self));
      // A synchronous request is over already.
      if (self.readyState === ReadyState.Done) release(causes.get(self));
      return result;
    },
  },
  FileReader: {
    readAsArrayBuffer: startsItself,
    readAsBinaryString: startsItself,
    readAsDataURL: startsItself,
    readAsText: startsItself,
  },
  IDBFactory: { open: startsResult, deleteDatabase: startsResult },
  IDBDatabase: { transaction: startsResult },
  IDBIndex: QUERIES,
  IDBObjectStore: {
    ...QUERIES,
    add: startsResult,
    put: startsResult,
    clear: startsResult,
    delete: startsResult,
  },
  IDBCursor: {
    delete: startsResult,
    update: startsResult,
    advance: startsStep,
    continue: startsStep,
    continuePrimaryKey: startsStep,
  },
});
