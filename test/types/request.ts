// Compiled by types.test.js. Each `@ts-expect-error` fails the test unless its line is an error.
import { createServer, type IncomingMessage } from "node:http";
import * as http2 from "node:http2";
import express from "express";
import fastify from "fastify";
import { Hono } from "hono";
import { requestScope as expressScope } from "keepctx/express";
import { requestScope as fastifyScope } from "keepctx/fastify";
import { requestScope as fetchScope } from "keepctx/fetch";
import { requestScope as honoScope } from "keepctx/hono";
import { requestScope as koaScope } from "keepctx/koa";
import { requestScope as nodeScope } from "keepctx/node";
import { createRequestContext, type Ending } from "keepctx/request";
import Koa from "koa";
import { expectTypeOf } from "vitest";

interface Data {
  path: string;
  count?: number;
}
const context = createRequestContext<Data>({ defaults: (req) => ({ path: req.url }) });

expectTypeOf(context.get("path")).toEqualTypeOf<string | undefined>();
expectTypeOf(context.require("count")).toEqualTypeOf<number>();
expectTypeOf(context.require("requestId")).toEqualTypeOf<string>();
expectTypeOf(context.use().count).toEqualTypeOf<number | undefined>();
expectTypeOf(context.run({}, () => 1)).toEqualTypeOf<number>();
expectTypeOf(context.run({}, () => ({}) as PromiseLike<1>)).toEqualTypeOf<Promise<1>>();
context.onEnd((ending) => expectTypeOf(ending).toEqualTypeOf<Ending>());
context.onChange(({ key, value }) => {
  if (key === "count") expectTypeOf(value).toEqualTypeOf<number | undefined>();
});
// @ts-expect-error no such key
context.get("user");
// @ts-expect-error not a string
context.set("path", 1);
// @ts-expect-error no such key
context.run({ user: 1 }, () => {});
// @ts-expect-error there may be no scope
void context.tryUse().path;

const untyped = createRequestContext({ defaults: () => ({ a: 1 }) });
untyped.set(Symbol(), 1);
expectTypeOf(untyped.get("any")).toEqualTypeOf<unknown>();
expectTypeOf(untyped.get("requestId")).toEqualTypeOf<string | undefined>();

express().use(expressScope(context, { defaults: (req) => ({ path: req.url }) }));
express().use(expressScope(context, { defaults: (req: express.Request) => ({ path: req.path }) }));
express().use(expressScope(untyped));
fastify().register(fastifyScope(context, { generateId: (request) => request.id }));
fastify({ http2: true }).register(fastifyScope(context));
new Koa().use(koaScope(context, { defaults: (ctx) => ({ path: ctx.path }) }));
new Hono<{ Bindings: { DB: 1 } }>().use(
  honoScope(context, { defaults: (c) => ({ path: c.req.path }) }),
);
// @ts-expect-error not a number
expressScope(context, { defaults: () => ({ count: "1" }) });
// @ts-expect-error not async
expressScope(context, { defaults: async () => ({ count: 1 }) });

createServer(
  nodeScope(context)((req, res) => {
    expectTypeOf(req).toExtend<IncomingMessage>();
    res.end(req.url);
  }),
);
createServer(nodeScope(context)(new Koa().callback()));
http2.createServer(
  nodeScope(context)((_req: http2.Http2ServerRequest, res: http2.Http2ServerResponse) => res.end()),
);

type NextRequest = Request & { nextUrl: URL };
const scoped = fetchScope(context);
expectTypeOf(scoped((request) => new Response(request.url))).toEqualTypeOf<
  (request: Request) => Promise<Response>
>();
expectTypeOf(
  scoped(async (_request: NextRequest, _env: { DB: 1 }) => new Response()),
).toEqualTypeOf<(request: NextRequest, env: { DB: 1 }) => Promise<Response>>();
