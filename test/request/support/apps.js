// One app for each adapter, each in its framework's own idiom, all with the same routes. Each gives
// a `node:http` server. `see(name, place)` notes what the store holds at one place in the request
// called `name`, which the app learns from the request itself.
import { createServer } from "node:http";
import { pipeline, Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { createAdaptorServer } from "@hono/node-server";
import connect from "connect";
import express from "express";
import fastify from "fastify";
import { Hono } from "hono";
import { requestScope as expressScope } from "keepctx/express";
import { requestScope as fastifyScope } from "keepctx/fastify";
import { requestScope as fetchScope } from "keepctx/fetch";
import { requestScope as honoScope } from "keepctx/hono";
import { requestScope as koaScope } from "keepctx/koa";
import { requestScope as nodeScope } from "keepctx/node";
import Koa from "koa";
import multer from "multer";

/** Large enough that the socket pushes back, so that later chunks are asked for by its events. */
export const CHUNK = Buffer.alloc(1 << 20, "x");
export const CHUNKS = 8;

export const nameOf = (request) => {
  const { headers } = request.req?.raw ?? request;
  return headers.get?.("x-name") ?? headers["x-name"];
};

/** What a handler does for each route, whatever its framework. */
function createSteps(request, see) {
  const name = nameOf(request);
  const at = (place) => see(name, place);
  let sent = 0;
  /** Gives the next chunk, or nothing at the end. */
  const produce = (kind) => {
    at("chunk");
    if (kind === "broken" && sent === 3) throw new Error(name);
    return kind === "endless" || sent++ < CHUNKS ? CHUNK : null;
  };
  return {
    at,
    async wait(ms) {
      await sleep(Number(ms));
      at("handler");
      return name;
    },
    async throw() {
      await sleep(1);
      throw new Error(name);
    },
    hang: () => (at("handler"), new Promise(() => {})),
    nodeStream: (kind) =>
      new Readable({
        read() {
          this.push(produce(kind));
        },
        destroy: (error, done) => (at("release"), done(error)),
      }),
    webStream: (kind) =>
      new ReadableStream({
        pull(controller) {
          const chunk = produce(kind);
          if (chunk) controller.enqueue(chunk);
          else controller.close();
        },
        cancel: () => at("release"),
      }),
    listen(req, res) {
      for (const event of ["end", "close"]) req.on(event, () => at(`request ${event}`));
      for (const event of ["finish", "close"]) res.on(event, () => at(`response ${event}`));
    },
    /** Calls back from the request's own `end` event, with no promise to bring the context back. */
    collect(stream, done) {
      const chunks = [];
      stream.on("data", (chunk) => (at("data"), chunks.push(chunk)));
      stream.on("end", () => done(Buffer.concat(chunks).toString()));
    },
  };
}

const plainHandler = (see) => async (req, res) => {
  const steps = createSteps(req, see);
  const [, route, argument] = req.url.split("/");
  steps.listen(req, res);
  if (route === "stream") pipeline(steps.nodeStream(argument), res, () => {});
  else if (req.method === "GET") res.end(await steps[route](argument));
  else steps.collect(req, (body) => (steps.at("handler"), res.end(body)));
};

const fetchHandler = (see) => async (request) => {
  const steps = createSteps(request, see);
  const [, route, argument] = new URL(request.url).pathname.split("/");
  request.signal.addEventListener("abort", () => steps.at("abort"));
  if (route === "stream") return new Response(steps.webStream(argument));
  if (request.method === "GET") return new Response(await steps[route](argument));
  const body = route === "json" ? await request.text() : (await request.formData()).get("file");
  steps.at("handler");
  return new Response(body);
};

function answerError(see, req, res) {
  see(nameOf(req), "error");
  res.statusCode = 500;
  res.end();
}

/** `mounts` is how many times the adapter is mounted. */
export const APPS = {
  node({ context, options, see, mounts }) {
    let handler = plainHandler(see);
    for (let i = 0; i < mounts; i++) handler = nodeScope(context, options)(handler);
    return createServer((req, res) => handler(req, res).catch(() => res.writeHead(500).end()));
  },

  connect({ context, options, see, mounts }) {
    const app = connect();
    for (let i = 0; i < mounts; i++) app.use(expressScope(context, options));
    app.use((req, res, next) => plainHandler(see)(req, res).catch(next));
    app.use((_error, req, res, _next) => answerError(see, req, res));
    return createServer(app);
  },

  express({ context, options, see, mounts }) {
    const app = express();
    for (let i = 0; i < mounts; i++) app.use(expressScope(context, options));
    const upload = multer({
      fileFilter: (req, _file, done) => (see(nameOf(req), "data"), done(null, true)),
    });
    const verify = (req) => see(nameOf(req), "data");
    app.post("/json", express.json({ verify }));
    app.post("/upload", upload.single("file"));
    app.post("/:route", (req, res) => {
      see(nameOf(req), "handler");
      res.send(req.file?.buffer ?? req.body);
    });
    app.use((req, res, next) => plainHandler(see)(req, res).catch(next));
    app.use((_error, req, res, _next) => answerError(see, req, res));
    return createServer(app);
  },

  async fastify({ context, options, see, mounts }) {
    const app = fastify();
    for (let i = 0; i < mounts; i++) app.register(fastifyScope(context, options));
    const note = (place) => async (request) => see(nameOf(request), place);
    app.addHook("onError", note("error"));
    app.addHook("onResponse", note("onResponse"));
    if (app.version !== "4.0.0") app.addHook("onRequestAbort", note("abort"));
    app.addHook("onRequest", async (request, reply) => {
      createSteps(request, see).listen(request.raw, reply.raw);
    });
    app.addContentTypeParser("multipart/form-data", (request, payload, done) =>
      createSteps(request, see).collect(payload, (body) => done(null, body)),
    );
    app.post("/:route", (request) => (see(nameOf(request), "handler"), request.body));
    app.get("/:route/:argument?", async (request) => {
      const { route, argument } = request.params;
      return createSteps(request, see)[route === "stream" ? "nodeStream" : route](argument);
    });
    await app.ready();
    return app.server;
  },

  koa({ context, options, see, mounts }) {
    const app = new Koa();
    for (let i = 0; i < mounts; i++) app.use(koaScope(context, options));
    app.on("error", (_error, ctx) => {
      see(nameOf(ctx), "error");
      // Koa 2 leaves the client waiting.
      if (ctx.headerSent) ctx.res.destroy();
    });
    app.use(async (ctx) => {
      const steps = createSteps(ctx, see);
      const [, route, argument] = ctx.path.split("/");
      steps.listen(ctx.req, ctx.res);
      if (ctx.method === "GET") {
        ctx.body = await steps[route === "stream" ? "nodeStream" : route](argument);
        return;
      }
      const body = await new Promise((resolve) => steps.collect(ctx.req, resolve));
      steps.at("handler");
      ctx.body = route === "json" ? { toJSON: () => (steps.at("toJSON"), JSON.parse(body)) } : body;
    });
    return createServer(app.callback());
  },

  fetch({ context, options, see, mounts }) {
    let handler = fetchHandler(see);
    for (let i = 0; i < mounts; i++) handler = fetchScope(context, options)(handler);
    return createAdaptorServer({ fetch: handler, overrideGlobalObjects: false });
  },

  // Last, since by default this server replaces the global Request and Response with its own.
  hono({ context, options, see, mounts }) {
    const app = new Hono();
    for (let i = 0; i < mounts; i++) app.use(honoScope(context, options));
    app.onError((_error, c) => (see(nameOf(c), "error"), c.body(null, 500)));
    app.all("*", (c) => fetchHandler(see)(c.req.raw));
    return createAdaptorServer(app);
  },
};
