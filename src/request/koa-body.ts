// Koa sends the body once all middleware has returned, and so outside any scope. These bring the
// scope to the app's code that sending runs: a stream's `read`, a `toJSON`, a hook on `res.end`.
import type { Readable } from "node:stream";
import type { Context } from "koa";
import type { Method } from "./scope.js";

export type Enter = <R>(callback: () => R) => R;

const inside =
  (enter: Enter, self: object, method: Method) =>
  (...args: unknown[]) =>
    enter(() => method.apply(self, args));

/** @param isBehind Whether other middleware is known to get the body first. */
export function sendInside(enter: Enter, ctx: Context, isBehind: boolean): void {
  const { res, body, respond } = ctx;
  if (respond === false) return;
  res.end = inside(enter, res, res.end);
  if (typeof body !== "object" || !body) return;
  if (!isJson(body)) res.once("pipe", (source) => startInside(enter, source));
  else if (!isBehind && !Object.hasOwn(ctx, "body")) {
    (ctx as Sending)[SENDING] = { enter, respond, step: 0 };
    for (const [key, accessor] of ACCESSORS) Object.defineProperty(ctx, key, accessor);
  }
}

/** Later reads inherit the scope from these, or from "drain". The stream may outlive the request. */
function startInside(enter: Enter, source: Readable): void {
  if (!source.read || Object.hasOwn(source, "read")) return;
  source.read = inside(enter, source, source.read);
  setImmediate(Reflect.deleteProperty, source, "read");
}

/** Buffers, blobs, web streams and responses all have a tag. */
const isJson = (body: any): boolean =>
  typeof body === "object" && body && !body.pipe && !(Symbol.toStringTag in body);

const SENDING = Symbol();
type Sending = Context & { [SENDING]: { enter: Enter; respond: unknown; step: number } };

/**
 * To send, Koa reads `respond`, `writable` and `body` in a row. That read of `body` alone gets
 * JSON as its text. Should Koa read in another way, it makes the text itself, in no scope.
 */
const ACCESSORS = Object.entries<PropertyDescriptor & ThisType<Sending>>({
  respond: {
    get() {
      this[SENDING].step = 1;
      return this[SENDING].respond;
    },
    set(value) {
      this[SENDING].respond = value;
    },
  },
  writable: {
    get() {
      this[SENDING].step = this[SENDING].step === 1 ? 2 : 0;
      return this.response.writable;
    },
  },
  body: {
    get() {
      const { enter, step } = this[SENDING];
      this[SENDING].step = 0;
      const body = Reflect.get(Object.getPrototypeOf(this), "body", this);
      if (step !== 2 || !isJson(body) || !needsText(this)) return body;
      const text = enter(() => JSON.stringify(body));
      if (!this.headerSent) this.length = Buffer.byteLength(text);
      return text;
    },
    set(value) {
      Reflect.set(Object.getPrototypeOf(this), "body", value, this);
    },
  },
}).map(([key, accessor]) => [key, { ...accessor, configurable: true }] as const);

const needsText = ({ status, method, res }: Context) =>
  ![204, 205, 304].includes(status) && !(method === "HEAD" && res.hasHeader("content-length"));
