// Each way to keep a request's user and id. All but `@fastify/request-context alone` also make a
// UUID and echo it. `read` gives the user; the other members mount the store on one framework.
import { AsyncLocalStorage } from "node:async_hooks";
import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const ID_HEADER = "x-request-id";
const userOf = (request) => request.headers["x-user"];

/** `dist` is the folder of a build. */
async function keepctx(dist = join(import.meta.dirname, "../../dist")) {
  const load = (entry) => import(pathToFileURL(join(dist, `${entry}.js`)));
  const context = (await load("request")).createRequestContext({
    defaults: (request) => ({ user: userOf(request) }),
  });
  return {
    read: () => context.get("user"),
    middleware: (await load("express")).requestScope(context),
    plugin: (await load("fastify")).requestScope(context),
    koa: (await load("koa")).requestScope(context),
    wrap: (await load("fetch")).requestScope(context, {
      defaults: (request) => ({ user: request.headers.get("x-user") }),
    }),
    hono: (await load("hono")).requestScope(context, {
      defaults: (c) => ({ user: c.req.header("x-user") }),
    }),
  };
}

function byHand() {
  const storage = new AsyncLocalStorage();
  return {
    read: () => storage.getStore().user,
    middleware(req, res, next) {
      const requestId = randomUUID();
      res.setHeader(ID_HEADER, requestId);
      storage.run({ requestId, user: userOf(req) }, next);
    },
    onRequest(request, reply, done) {
      const requestId = randomUUID();
      reply.header(ID_HEADER, requestId);
      storage.run({ requestId, user: userOf(request) }, done);
    },
    koa(ctx, next) {
      const requestId = randomUUID();
      ctx.set(ID_HEADER, requestId);
      return storage.run({ requestId, user: userOf(ctx) }, next);
    },
    wrap: (handler) => async (request) => {
      const requestId = randomUUID();
      const store = { requestId, user: request.headers.get("x-user") };
      const response = await storage.run(store, handler, request);
      response.headers.set(ID_HEADER, requestId);
      return response;
    },
    hono(c, next) {
      const requestId = randomUUID();
      c.header(ID_HEADER, requestId);
      return storage.run({ requestId, user: c.req.header("x-user") }, next);
    },
  };
}

async function fastifyRequestContext(withId) {
  const { default: plugin, requestContext } = await import("@fastify/request-context");
  const read = () => requestContext.get("user");
  const defaultStoreValues = (request) => ({ user: userOf(request) });
  function onRequest(_request, reply, done) {
    const requestId = randomUUID();
    requestContext.set("requestId", requestId);
    reply.header(ID_HEADER, requestId);
    done();
  }
  return { read, plugin, options: { defaultStoreValues }, onRequest: withId && onRequest };
}

async function nestjsCls() {
  const { ClsModule, ClsServiceManager } = await import("nestjs-cls");
  const cls = ClsServiceManager.getClsService();
  const setup = (_cls, req, res) => {
    cls.set("user", userOf(req));
    res.setHeader(ID_HEADER, cls.getId());
  };
  const middleware = { mount: true, generateId: true, idGenerator: () => randomUUID(), setup };
  return { read: () => cls.get("user"), module: ClsModule.forRoot({ middleware }) };
}

export const STORES = {
  keepctx,
  "hand-written": byHand,
  "@fastify/request-context": () => fastifyRequestContext(true),
  "@fastify/request-context alone": () => fastifyRequestContext(false),
  "nestjs-cls": nestjsCls,
};
