import { createServer } from "node:http";
import { Readable } from "node:stream";
import { createAdaptorServer, getRequestListener } from "@hono/node-server";
import express from "express";
import fastify from "fastify";
import { Hono } from "hono";
import { requestScope as expressScope } from "keepctx/express";
import { requestScope as fastifyScope } from "keepctx/fastify";
import { requestScope as honoScope } from "keepctx/hono";
import { requestScope as koaScope } from "keepctx/koa";
import { requestScope as nodeScope } from "keepctx/node";
import { createRequestContext } from "keepctx/request";
import Koa from "koa";
import { describe, expect, test } from "vitest";
import { eventually, listen } from "../support/loopback.js";

const context = createRequestContext();

describe("Koa", () => {
  test.each([
    ["side by side", (_ctx, next) => next()],
    ["with an await between", async (_ctx, next) => (await Promise.resolve(), await next())],
  ])("several contexts %s last through the body and errors", async (_, between) => {
    const contexts = ["a", "b", "c"].map((id) => createRequestContext({ generateId: () => id }));
    const look = () => contexts.map(({ get }) => get("requestId")).join();
    const app = new Koa();
    const seenByErrors = [];
    app.on("error", () => seenByErrors.push(look()));
    for (const each of contexts) app.use(koaScope(each)).use(between);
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
    const app = new Koa().use(koaScope(context, { generateId: () => "" }));
    app.on("error", ({ code }) => codes.push(code));
    const { send } = await listen(createServer(app.callback()));
    expect([(await send("/", "a")).status, codes]).toEqual([500, ["KEEPCTX_BAD_ID"]]);
  });
});

describe("Hono on Node", () => {
  const error = new Error("broken");
  const createApp = () => new Hono().use(honoScope(context)).onError((_, c) => c.body(null, 500));

  test.each([
    ["has no body", (c) => c.body(null, 503)],
    ["streams", () => new Response(ReadableStream.from([new Uint8Array(1)]))],
    ["throws", () => Promise.reject(error)],
  ])("a sub-request that %s does not end the request", async (_, inner) => {
    const log = [];
    const app = createApp().get("/inner", inner);
    app.get("/outer", async (c) => {
      context.onEnd(({ outcome }) => log.push(outcome));
      await (await app.request("/inner", {}, c.env)).text();
      log.push("handler");
      return c.text("ok");
    });
    await (await listen(createAdaptorServer(app))).send("/outer", "a");
    await eventually(log, ["handler", "finished"]);
  });

  test("a mount that joins keepctx/node's scope reports the handler's error", async () => {
    const endings = [];
    const app = createApp().get("/", () => {
      context.onEnd((ending) => endings.push(ending));
      throw error;
    });
    const { send } = await listen(createServer(nodeScope(context)(getRequestListener(app.fetch))));
    await send("/", "a");
    await eventually(endings, [{ outcome: "failed", error }]);
  });
});

describe("an adapter on another framework", () => {
  const ADAPTERS = { express: expressScope, fastify: fastifyScope, koa: koaScope, hono: honoScope };
  const get = async (handler) => (await listen(createServer(handler))).send("/", "a");
  /** Each mounts `middleware` and makes the framework call it. */
  const FRAMEWORKS = {
    express: (middleware) => get(express().use(middleware, (_req, res) => res.end())),
    fastify: (middleware) => fastify().register(async (...args) => middleware(...args, () => {})),
    koa: (middleware) => get(new Koa().use(middleware).callback()),
    hono: (middleware) => new Hono().use(middleware, (c) => c.text("")).request("/"),
  };
  const names = Object.keys(ADAPTERS);
  const pairs = names.flatMap((a) => names.filter((b) => a !== b).map((b) => [a, b]));

  test.each(pairs)("keepctx/%s on %s is refused", async (adapter, framework) => {
    let refusal;
    await FRAMEWORKS[framework]((...args) => {
      try {
        ADAPTERS[adapter](context)(...args);
      } catch (error) {
        refusal = error;
      }
      return args.at(-1)();
    });
    expect(refusal.code).toBe("KEEPCTX_BAD_ARGUMENT");
    expect(refusal.message).toContain(`keepctx/${adapter} is mounted on another framework`);
  });
});
