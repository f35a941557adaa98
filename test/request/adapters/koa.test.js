import { Agent, createServer } from "node:http";
import { PassThrough, Readable } from "node:stream";
import { detach } from "keepctx";
import { requestScope } from "keepctx/koa";
import { createRequestContext } from "keepctx/request";
import Koa from "koa";
import { describe, expect, test } from "vitest";
import { eventually, listen } from "../support/loopback.js";

const context = createRequestContext({ idHeader: "x-name", echoHeader: false });
const look = () => String(context.get("requestId"));

/** Like a tracer's: Koa is left with neither the middleware's function nor its promise. */
const traced = (middleware) => async (ctx, next) => await middleware(ctx, next);

function serve(...middleware) {
  const app = Object.assign(new Koa(), { silent: true });
  for (const each of middleware) app.use(each);
  return listen(createServer(app.callback()));
}

async function* rows() {
  yield look();
}

describe.each([
  ["as it is", () => requestScope(context)],
  ["in a wrapper", () => traced(requestScope(context))],
])("mounted %s", (_, mount) => {
  test.each([
    ["a generator", () => Readable.from(rows()), "a"],
    ["a paused stream", () => Readable.from(rows()).pause(), "a"],
    ["toJSON", () => ({ toJSON: look }), '"a"'],
    ["a nested toJSON", () => [{ id: { toJSON: look } }], '[{"id":"a"}]'],
    [
      "a getter",
      () => Object.defineProperty({}, "id", { get: look, enumerable: true }),
      '{"id":"a"}',
    ],
  ])("%s in the body has the scope", async (_, createBody, text) => {
    const { send } = await serve(mount(), (ctx) => void (ctx.body = createBody()));
    expect((await send("/", "a")).body).toBe(text);
  });

  test("a hook on the headers has the scope", async () => {
    const { send } = await serve(mount(), (ctx) => {
      const { res } = ctx;
      const { writeHead } = res;
      res.writeHead = (...args) => writeHead.apply(res.setHeader("x-seen", look()), args);
      ctx.body = "text";
    });
    expect((await send("/", "a")).headers["x-seen"]).toBe("a");
  });

  test.each([
    ["JSON", (ctx) => (ctx.body = { text: "é" })],
    ["JSON of another type", (ctx) => ((ctx.body = [1]), (ctx.type = "application/x-list"))],
    ["JSON with no type", (ctx) => ((ctx.body = [1]), ctx.remove("content-type"))],
    ["JSON after the headers", (ctx) => ((ctx.body = [1]), ctx.res.flushHeaders())],
    ["JSON that throws", (ctx) => (ctx.body = { big: 1n })],
    ["JSON with no text", (ctx) => (ctx.body = { toJSON() {} })],
    ["JSON that is not sent", (ctx) => ((ctx.status = 304), (ctx.body = { big: 1n }))],
    ["a buffer", (ctx) => (ctx.body = Buffer.from("bytes"))],
    ["a blob", (ctx) => (ctx.body = new Blob(["bytes"]))],
    ["a response of its own", (ctx) => ((ctx.respond = false), ctx.res.end("own"))],
  ])("%s is answered as without keepctx", async (_, handler) => {
    const answers = async ({ send }) => {
      const all = [await send("/", "a"), await send("/", "a", { method: "HEAD" })];
      return all.map((answer) => ({ ...answer, headers: { ...answer.headers, date: "" } }));
    };
    const handle = (ctx) => void handler(ctx);
    expect(await answers(await serve(mount(), handle))).toEqual(await answers(await serve(handle)));
  });

  test("the app finds its own body, before the response and after", async () => {
    const body = { id: 1 };
    const seen = [];
    const outer = async (ctx, next) => {
      ctx.res.on("finish", () => seen.push(ctx.body.data === body));
      await next();
      if (ctx.respond !== false) ctx.body = { data: ctx.body };
    };
    const { send } = await serve(outer, mount(), (ctx) => void (ctx.body = body));
    expect((await send("/", "a")).body).toBe('{"data":{"id":1}}');
    await eventually(seen, [true]);
  });

  test("middleware ahead that checks the response as Koa does gets the object", async () => {
    const outer = async (ctx, next) => {
      await next();
      if (ctx.respond !== false && ctx.writable) ctx.body = { data: ctx.body };
    };
    const { send } = await serve(outer, mount(), (ctx) => void (ctx.body = { id: 1 }));
    expect((await send("/", "a")).body).toBe('{"data":{"id":1}}');
  });

  test("a handler may set ctx.respond to true, from the first request on", async () => {
    const handler = (ctx) => void Object.assign(ctx, { respond: true, body: { toJSON: look } });
    const { send } = await serve(mount(), handler);
    for (const name of "ab") expect((await send("/", name)).body).toBe(`"${name}"`);
  });

  test("middleware ahead can still take the response over", async () => {
    const outer = async (ctx, next) => {
      await next();
      ctx.respond = false;
      setImmediate(() => ctx.res.end("own!"));
    };
    const { send } = await serve(outer, mount(), (ctx) => void (ctx.body = "text"));
    expect((await send("/", "a")).body).toBe("own!");
  });

  test("no other task gets the scope by reading ctx.respond", async () => {
    const seen = [];
    const peek = (ctx) => void seen.push([ctx.respond, look()]);
    let sent;
    const outer = async (ctx, next) => {
      await next();
      if (ctx.path === "/ahead") context.run({ requestId: "job" }, () => peek(ctx));
    };
    const handler = (ctx) => (detach(peek, (sent = ctx)), void (ctx.body = "text"));
    const { send } = await serve(outer, mount(), handler);
    await send("/ahead", "a");
    await send("/", "b");
    peek(sent);
    const none = [undefined, "undefined"];
    expect(seen).toEqual([none, [undefined, "job"], none, none]);
  });

  test("the scope reaches no later request on the connection", async () => {
    const seen = [];
    const outer = (_ctx, next) => (seen.push(look()), next());
    const { send } = await serve(outer, mount(), (ctx) => void (ctx.body = { toJSON: look }));
    const agent = new Agent({ keepAlive: true, maxSockets: 1 });
    for (const name of "ab") expect((await send("/", name, { agent })).body).toBe(`"${name}"`);
    expect(seen).toEqual(["undefined", "undefined"]);
  });

  test("a stream that outlives the request is left as it was", async () => {
    const feed = new PassThrough();
    const { send } = await serve(mount(), (ctx) => void (ctx.body = feed.end("news")));
    expect((await send("/", "a")).body).toBe("news");
    await new Promise(setImmediate);
    expect(Object.hasOwn(feed, "read")).toBe(false);
  });
});

describe("mounts", () => {
  test.each([
    ["side by side", (_ctx, next) => next()],
    ["with an await between", async (_ctx, next) => (await Promise.resolve(), await next())],
  ])("several contexts %s last through the body and errors", async (_, between) => {
    const contexts = ["a", "b", "c"].map((id) => createRequestContext({ generateId: () => id }));
    const look = () => contexts.map(({ get }) => get("requestId")).join();
    const app = new Koa();
    const seenByErrors = [];
    app.on("error", () => seenByErrors.push(look()));
    for (const each of contexts) app.use(requestScope(each)).use(between);
    app.use((ctx) => {
      if (ctx.path === "/throw") throw new Error("broken");
      const read = () => (ctx.body.push(look()), ctx.body.push(null));
      ctx.body = ctx.path === "/json" ? { toJSON: look } : new Readable({ read });
    });
    const { send } = await listen(createServer(app.callback()));
    expect((await send("/json", "a")).body).toBe('"a,b,c"');
    expect((await send("/stream", "a")).body).toBe("a,b,c");
    await send("/throw", "a");
    expect(seenByErrors).toEqual(["a,b,c"]);
  });

  test("a bad id is an error like any other", async () => {
    const codes = [];
    const app = new Koa().use(requestScope(createRequestContext(), { generateId: () => "" }));
    app.on("error", ({ code }) => codes.push(code));
    const { send } = await listen(createServer(app.callback()));
    expect([(await send("/", "a")).status, codes]).toEqual([500, ["KEEPCTX_BAD_ID"]]);
  });
});

// The adapter enters the scope from this read. Koa documents the property, but not when it is read.
test("Koa reads ctx.respond once, just ahead of sending the body", async () => {
  const steps = [];
  const { send } = await serve((ctx) => {
    const get = () => {
      steps.push("respond");
      queueMicrotask(() => steps.push("next microtask"));
    };
    Object.defineProperty(ctx, "respond", { get });
    ctx.body = { toJSON: () => steps.push("body") };
  });
  await send("/", "a");
  expect(steps).toEqual(["respond", "body", "next microtask"]);
});
