// Every kind of `Response`, at /ADAPTER/KIND. The header `x-mounted` puts the adapter in front.
import { Hono } from "hono";
import { Hono as OldestHono } from "hono-oldest";
import { stream, streamSSE, streamText } from "hono/streaming";
import { requestScope } from "keepctx/fetch";
import { requestScope as honoScope } from "keepctx/hono";
import { createRequestContext } from "keepctx/request";

const { Bun, Deno, FixedLengthStream, WebSocketPair } = globalThis;
const encode = (text) => new TextEncoder().encode(text);
const pause = () => new Promise((resolve) => setTimeout(resolve, 10));

const ready = (...parts) =>
  new ReadableStream({
    start(controller) {
      for (const part of parts) controller.enqueue(encode(part));
      controller.close();
    },
  });

function slow(type) {
  let left = 3;
  async function pull(controller) {
    await pause();
    if (left--) return controller.enqueue(encode("a"));
    controller.close();
    controller.byobRequest?.respond(0);
  }
  return new ReadableStream({ type, pull });
}

function form() {
  const data = new FormData();
  data.set("name", "value");
  return data;
}

async function openFile() {
  if (Bun) return Bun.file("file.txt");
  return Deno ? (await Deno.open("file.txt")).readable : new File(["0123456789"], "file.txt");
}

function upgrade(request, env) {
  if (Bun) return env.upgrade(request) ? new Response(null) : new Response(null, { status: 400 });
  if (Deno) return Deno.upgradeWebSocket(request).response;
  if (WebSocketPair) {
    const [webSocket, ours] = Object.values(new WebSocketPair());
    ours.accept();
    return new Response(null, { status: 101, webSocket });
  }
  const accept = globalThis.upgradeOnNode(() => ({}));
  return new Hono().get("*", accept).fetch(request, env);
}

const proxy = (request, path) => fetch(`${request.headers.get("x-origin")}/${path}`);
const rewrap = (response) => new Response(response.body, response);
const shared = {};

const RESPONSES = {
  text: () => new Response("héllo"),
  large: () => new Response("x".repeat(300_000)),
  json: () => Response.json({ a: 1 }),
  bytes: () => new Response(encode("abc")),
  buffer: () => new Response(encode("abc").buffer),
  "status-text": () => new Response("no", { status: 404, statusText: "Gone fishing" }),
  rewrapped: () => rewrap(new Response("hello")),
  file: async () => new Response(await openFile()),
  "file-rewrapped": async () => rewrap(new Response(await openFile())),
  "file-range": async () => new Response(await openFile()),
  blob: () => new Response(new Blob(["a", "b"], { type: "text/csv" })),
  "blob-untyped": () => new Response(new Blob(["a", "b"])),
  "blob-stream": () => new Response(new Blob(["abc"]).stream()),
  form: () => new Response(form()),
  "form-encoded": () => new Response(new URLSearchParams("a=b")),
  "stream-empty": () => new Response(ready()),
  "stream-one": () => new Response(ready("a")),
  "stream-two": () => new Response(ready("a", "b")),
  "stream-slow": () => new Response(slow()),
  "stream-iterated": () => new Response(ReadableStream.from(slow())),
  "stream-bytes": () => new Response(slow("bytes")),
  "stream-length": () =>
    new Response(FixedLengthStream ? slow().pipeThrough(new FixedLengthStream(3)) : slow(), {
      headers: { "content-length": "3", "content-type": "text/plain" },
    }),
  "proxied-length": (request) => proxy(request, "length"),
  "proxied-length-slow": (request) => proxy(request, "length-slow"),
  "proxied-chunked": (request) => proxy(request, "chunked"),
  "proxied-gzip": (request) => proxy(request, "gzip"),
  "proxied-gzip-chunked": (request) => proxy(request, "gzip-chunked"),
  "proxied-rewrapped-gzip": async (request) => rewrap(await proxy(request, "gzip-chunked")),
  "proxied-rewrapped": async (request) => rewrap(await proxy(request, "length")),
  compressed: () =>
    new Response(slow().pipeThrough(new CompressionStream("gzip")), {
      headers: { "content-encoding": "gzip" },
      encodeBody: "manual",
    }),
  empty: () => new Response(""),
  "no-body": () => new Response(null),
  "no-content": () => new Response(null, { status: 204 }),
  "not-modified": () => new Response(null, { status: 304, headers: { etag: '"a"' } }),
  shared: () => (shared.empty ??= new Response(null, { status: 204 })),
  redirect: () => Response.redirect("http://localhost/to", 307),
  cookies: () => {
    const cookies = ["a=1; Expires=Wed, 01 Jan 2031 00:00:00 GMT", "b=2"];
    const headers = [["content-type", "text/html"], ...cookies.map((one) => ["set-cookie", one])];
    return new Response("ok", { headers });
  },
  upgrade,
};

// Only the class of @hono/node-server can send a body twice.
const isReusable = () => Object.getPrototypeOf(Response).name === "Response";
RESPONSES["shared-text"] = () =>
  isReusable() ? (shared.text ??= new Response("again")) : new Response("again");

const HELPERS = {
  "c.text": (c) => c.text("hello"),
  "c.json": (c) => c.json({ a: 1 }, 201),
  "c.html": (c) => c.html("<p>"),
  "c.redirect": (c) => c.redirect("/to"),
  "c.notFound": (c) => c.notFound(),
  streamSSE: (c) => streamSSE(c, (out) => out.writeSSE({ data: "ping" })),
  streamText: (c) => streamText(c, (out) => out.write("ping")),
  stream: (c) => stream(c, (out) => out.pipe(slow())),
};

const endings = {};
const context = createRequestContext({
  idHeader: "x-mounted",
  echoHeader: "x-request-id",
  defaults: (_, id) => context.onEnd(({ outcome }) => (endings[id] = outcome)),
});

const kindOf = (request) => new URL(request.url).pathname.split("/")[2];
const respond = (request, env) => RESPONSES[kindOf(request)](request, env);

function onHono(Class, ...middleware) {
  const app = new Class();
  for (const one of middleware) app.use(one);
  return app.get("*", (c) => HELPERS[kindOf(c.req)]?.(c) ?? respond(c.req.raw, c.env)).fetch;
}

/** Hands the adapter only the request, as a framework in between may. */
const withoutEnv = (request, env) => requestScope(context)(() => respond(request, env))(request);

const ADAPTERS = {
  fetch: [respond, requestScope(context)(respond)],
  "fetch-alone": [respond, withoutEnv],
  hono: [onHono(Hono), onHono(Hono, honoScope(context))],
  "hono-oldest": [onHono(OldestHono), onHono(OldestHono, honoScope(context))],
};

export default {
  fetch(request, env) {
    const name = new URL(request.url).pathname.split("/")[1];
    if (name === "endings") return Response.json(endings);
    if (name) return ADAPTERS[name][+request.headers.has("x-mounted")](request, env);
    const kindsOf = (name) => Object.keys({ ...RESPONSES, ...(name.includes("hono") && HELPERS) });
    return Response.json(Object.keys(ADAPTERS).map((name) => ({ name, kinds: kindsOf(name) })));
  },
};
