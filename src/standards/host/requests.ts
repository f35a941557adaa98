// Knows which call started a request: an XMLHttpRequest, a FileReader, or one of IndexedDB.
import { currentFrame } from "../../core/slot.js";
import { isObject } from "../../core/values.js";
import { asCaller } from "./calls.js";
import { eventCauses, release, type Cause } from "./causes.js";
import { prototypeOf } from "./environment.js";
import { method, methods, type Patch, type Trap } from "./patch.js";

/** The `readyState` of an XMLHttpRequest that is opened, and of a FileReader that is loading. */
const BEGUN = 1;
const DONE = 4;
const EARLY_EVENTS = ["readystatechange", "loadstart", "progress"];

const causes = new WeakMap<object, Cause | undefined>();
/** For each request, the cause of its last event past the opening state. */
const earlierCauses = new WeakMap<object, Cause | undefined>();

/** The cause of an event that the browser fires at a request. */
export function causeOfRequestEvent({ target, type }: any): Cause | undefined {
  const cause = causes.get(target);
  if (target.readyState !== BEGUN) earlierCauses.set(target, cause);
  // A request that has only just begun cannot end: this is left over from its last use.
  else if (!EARLY_EVENTS.includes(type)) return earlierCauses.get(target);
  return cause;
}

function onLastEvent(event: Event): void {
  if (!event.isTrusted) return;
  release(eventCauses.has(event) ? eventCauses.get(event) : causeOfRequestEvent(event));
}

/** Saved ahead of the patches. */
const addListener = prototypeOf("EventTarget")?.addEventListener;

/** Gives `request` the current frame, until one of its `lastEvents` has been dispatched. */
function start(request: unknown, lastEvents: string[]): Cause | undefined {
  if (!isObject(request)) return undefined;
  const frame = currentFrame();
  const cause = frame && { frame };
  release(causes.get(request));
  causes.set(request, cause);
  // A library may have put a plain object in place of the browser's request.
  if (cause && request instanceof EventTarget) {
    for (const type of lastEvents) addListener.call(request, type, onLastEvent, true);
  }
  return cause;
}

/** A call that throws has started nothing. */
const starting =
  (onStart: (self: any, result: unknown) => unknown): Trap =>
  (original, self, args) => {
    const result = asCaller(original, self, args);
    onStart(self, result);
    return result;
  };

const SETTLED = ["success", "error"];

/** `open` drops what was under way, with no event. */
const open = starting((request) => release(causes.get(request)));
const send = starting((request) => {
  const cause = start(request, ["loadend"]);
  // It gets no listener of ours, which would make the browser send a preflight request.
  if (isObject(request.upload)) causes.set(request.upload, cause);
  // A synchronous request.
  if (request.readyState === DONE) release(cause);
});
const read = starting((reader) => start(reader, ["loadend"]));
const transact = starting((_, transaction) => start(transaction, ["complete", "abort"]));
const query = starting((_, request) => start(request, SETTLED));
/** A cursor uses its request again. */
const step = starting((cursor) => start(cursor.request, SETTLED));

const READS = ["readAsArrayBuffer", "readAsBinaryString", "readAsDataURL", "readAsText"];
const LOOKUPS = ["get", "getKey", "getAll", "getAllKeys", "getAllRecords", "count"];
const QUERIES = [...LOOKUPS, "openCursor", "openKeyCursor"];

/** With one of these missing, a request that is used again would keep its earlier caller. */
export const requestPatches = (): Patch[] => [
  method(prototypeOf("XMLHttpRequest"), "open", open),
  method(prototypeOf("XMLHttpRequest"), "send", send),
  ...methods(prototypeOf("FileReader"), READS, read),
  ...methods(prototypeOf("IDBFactory"), ["open", "deleteDatabase"], query),
  method(prototypeOf("IDBDatabase"), "transaction", transact),
  ...methods(prototypeOf("IDBObjectStore"), [...QUERIES, "add", "put", "delete", "clear"], query),
  ...methods(prototypeOf("IDBIndex"), QUERIES, query),
  ...methods(prototypeOf("IDBCursor"), ["update", "delete"], query),
  ...methods(prototypeOf("IDBCursor"), ["advance", "continue", "continuePrimaryKey"], step),
];
