// Each gives a `node:http` server that mounts `store`, and answers with what `handle` resolves to.
import { createServer } from "node:http";

export const FRAMEWORKS = {
  "node:http": ({ middleware }, handle) =>
    createServer((req, res) => middleware(req, res, async () => res.end(await handle()))),

  async Express({ middleware }, handle) {
    const app = (await import("express")).default();
    app.use(middleware);
    app.get("/", async (_req, res) => res.send(await handle()));
    return createServer(app);
  },

  async Fastify({ plugin, options, onRequest }, handle) {
    const app = (await import("fastify")).default();
    if (plugin) await app.register(plugin, options);
    if (onRequest) app.addHook("onRequest", onRequest);
    await app.get("/", handle).ready();
    return app.server;
  },

  async Hono({ hono }, handle) {
    const { createAdaptorServer } = await import("@hono/node-server");
    const app = new (await import("hono")).Hono();
    return createAdaptorServer(app.use(hono).get("/", async (c) => c.text(await handle())));
  },

  async Fetch({ wrap }, handle) {
    const { createAdaptorServer } = await import("@hono/node-server");
    return createAdaptorServer({ fetch: wrap(async () => new Response(await handle())) });
  },

  async Koa({ koa }, handle) {
    const app = new (await import("koa")).default();
    app.use(koa).use(async (ctx) => void (ctx.body = await handle()));
    return createServer(app.callback());
  },

  async NestJS({ middleware, module }, handle) {
    const { Controller, Get, Module } = await import("@nestjs/common");
    const { NestFactory } = await import("@nestjs/core");
    class Users {
      current() {
        return handle();
      }
    }
    class App {}
    // Decorators, applied by hand so that this file needs no compiler.
    Get()(Users.prototype, "current", Object.getOwnPropertyDescriptor(Users.prototype, "current"));
    Controller()(Users);
    Module({ imports: module ? [module] : [], controllers: [Users] })(App);

    const app = await NestFactory.create(App, { logger: false });
    if (!module) app.use(middleware);
    return (await app.init()).getHttpServer();
  },
};
