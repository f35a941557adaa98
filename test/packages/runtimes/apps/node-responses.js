// Every kind of response that each Node-style framework has, at /ADAPTER/KIND. Each is served on two
// ports, without and with its adapter.
import { createReadStream } from "node:fs";
import { createServer, get } from "node:http";
import { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { createGzip } from "node:zlib";
import express from "express";
import fastify from "fastify";
import { requestScope as expressScope } from "keepctx/express";
import { requestScope as fastifyScope } from "keepctx/fastify";
import { requestScope as koaScope } from "keepctx/koa";
import { requestScope as nodeScope } from "keepctx/node";
import { createRequestContext } from "keepctx/request";
import Koa from "koa";

const { FILE_PATH = "file.txt" } = globalThis;

async function* slow() {
  for (let i = 0; i < 3; i++) yield await sleep(10, Buffer.from("a"));
}

async function proxy(req, path) {
  const body = await new Promise((resolve) => get(`${req.headers["x-origin"]}/${path}`, resolve));
  return { body, headers: body.headers };
}

const RESPONSES = {
  text: () => ({ body: "héllo" }),
  large: () => ({ body: "x".repeat(300_000) }),
  bytes: () => ({ body: Buffer.from("abc") }),
  file: () => ({ body: createReadStream(FILE_PATH) }),
  "file-range": () => ({
    status: 206,
    headers: { "content-range": "bytes 1-3/300000", "content-length": "3" },
    body: createReadStream(FILE_PATH, { start: 1, end: 3 }),
  }),
  blob: () => ({ body: Readable.fromWeb(new Blob(["ab"]).stream()) }),
  form: () => ({ headers: { "content-type": "application/x-www-form-urlencoded" }, body: "a=b" }),
  "stream-one": () => ({ body: Readable.from([Buffer.from("a")]) }),
  "stream-slow": () => ({ body: Readable.from(slow()) }),
  "proxied-length": (req) => proxy(req, "length"),
  "proxied-chunked": (req) => proxy(req, "chunked"),
  "proxied-gzip": (req) => proxy(req, "gzip"),
  compressed: () => ({
    headers: { "content-encoding": "gzip" },
    body: Readable.from(slow()).pipe(createGzip()),
  }),
  empty: () => ({ body: "" }),
  "no-content": () => ({ status: 204 }),
  redirect: () => ({ status: 307, headers: { location: "/to" }, body: "" }),
  cookies: () => ({ headers: { "set-cookie": ["a=1", "b=2"] }, body: "ok" }),
};

const endings = {};
const context = createRequestContext({
  idHeader: "x-mounted",
  echoHeader: "x-request-id",
  defaults: (_, id) => context.onEnd(({ outcome }) => (endings[id] = outcome)),
});

const describe = async (req) => ({
  status: 200,
  headers: {},
  ...(await RESPONSES[req.url.split("/")[2]](req)),
});

const FRAMEWORKS = {
  node(isMounted) {
    async function handle(req, res) {
      const { status, headers, body } = await describe(req);
      res.writeHead(status, headers);
      if (body?.pipe) body.pipe(res);
      else res.end(body);
    }
    return createServer(isMounted ? nodeScope(context)(handle) : handle);
  },

  express(isMounted) {
    const app = express();
    if (isMounted) app.use(expressScope(context));
    app.get(/\/file/, (_req, res) =>
      res.sendFile(FILE_PATH, { root: globalThis.FILE_PATH ? "/" : "." }),
    );
    app.use(async (req, res) => {
      const { status, headers, body } = await describe(req);
      res.status(status).set(headers);
      if (body?.pipe) body.pipe(res);
      else res.send(body);
    });
    return createServer(app);
  },

  async fastify(isMounted) {
    const app = fastify();
    if (isMounted) app.register(fastifyScope(context));
    app.get("*", async (request, reply) => {
      const { status, headers, body } = await describe(request);
      return reply.code(status).headers(headers).send(body);
    });
    await app.ready();
    return app.server;
  },

  koa(isMounted) {
    const app = new Koa();
    if (isMounted) app.use(koaScope(context));
    app.use(async (ctx) => {
      const { status, headers, body } = await describe(ctx.req);
      Object.assign(ctx, { status, body }).set(headers);
    });
    return createServer(app.callback());
  },
};

// Fastify needs timers to start, which a worker lacks outside a request.
if (globalThis.WebSocketPair) delete FRAMEWORKS.fastify;

export const adapters = [];
for (const [name, create] of Object.entries(FRAMEWORKS)) {
  const ports = [];
  for (const server of [await create(false), await create(true)]) {
    await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
    ports.push(server.address().port);
  }
  adapters.push({ name, ports, kinds: Object.keys(RESPONSES) });
}

export default { fetch: ({ url }) => Response.json(url.endsWith("endings") ? endings : adapters) };
