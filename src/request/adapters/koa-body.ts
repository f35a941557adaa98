// Koa sends the body once all middleware has returned, and so outside any scope. These bring the
// scope to the app's code that sending runs: a stream's `read`, a `toJSON`, a hook on `res.end`.
import type { Readable } from "node:stream";
import type { Context } from "koa";
import type { Method } from "../scope.js";

export type Enter = <R>(callback: () => R) => R;

const inside =
  (enter: Enter, self: object, method: Method) =>
  (...args: unknown[]) =>
    enter(() => method.apply(self, args));

/** @param isOutermost Whether it is certain that no other middleware gets the body ahead of Koa. */
export function sendInside(enter: Enter, ctx: Sending, isOutermost: boolean): void {
  const { res, body, respond } = ctx;
  if (respond === false) return;
  res.end = inside(enter, res, res.end);
  if (typeof body !== "object" || !body) return;
  if (!isJson(body)) res.once("pipe", (source) => startInside(enter, source));
  else {
    if (ctx[SENDING] === undefined) watchReads(ctx.app.context as Sending);
    ctx[SENDING] = { enter, isOutermost, reads: 0 };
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

/** Copies of keepctx share this, since only the first one watches an app's context. */
const SENDING = Symbol.for("keepctx.request.koa.sending");
type Sending = Context & {
  [SENDING]?: { enter: Enter; isOutermost: boolean; reads: number } | null;
};

const READS = ["respond", "writable", "body"];

/**
 * To send, Koa reads these three in a row. That read of `body` alone gets JSON as its text. Should
 * Koa read in another way, it makes the text itself, in no scope.
 */
function watchReads(context: Sending): void {
  const base = Object.getPrototypeOf(context);
  context[SENDING] = null;
  READS.forEach((key, index) => {
    if (Object.hasOwn(context, key)) return;
    const { get, set } = Object.getOwnPropertyDescriptor(base, key) ?? {};
    Object.defineProperty(context, key, {
      configurable: true,
      enumerable: key in base,
      get(this: Sending) {
        const value = get ? get.call(this) : base[key];
        const sending = this[SENDING];
        if (!sending) return value;
        sending.reads = index === 0 || index === sending.reads ? index + 1 : 0;
        const isSent = sending.reads === READS.length && (sending.isOutermost || isKoaReading());
        return isSent ? serialise(sending.enter, this, value) : value;
      },
      set(value) {
        if (set) set.call(this, value);
        else Reflect.set(base, key, value, this);
      },
    });
  });
}

/** Middleware may read as Koa does, and must get the object. A wrong no costs only the scope. */
const isKoaReading = () => /at respond \(.*application\.js/.test(new Error().stack!);

function serialise(enter: Enter, ctx: Context, body: unknown): unknown {
  if (!isJson(body) || [204, 205, 304].includes(ctx.status)) return body;
  if (ctx.method === "HEAD" && ctx.res.hasHeader("content-length")) return body;
  const text = enter(() => JSON.stringify(body));
  if (!ctx.headerSent) ctx.length = Buffer.byteLength(text);
  return text;
}
