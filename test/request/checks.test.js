import { createServer } from "node:http";
import express from "express";
import fastify from "fastify";
import { Hono } from "hono";
import { requestScope as expressScope } from "keepctx/express";
import { requestScope as fastifyScope } from "keepctx/fastify";
import { requestScope as fetchScope } from "keepctx/fetch";
import { requestScope as honoScope } from "keepctx/hono";
import { requestScope as koaScope } from "keepctx/koa";
import { requestScope as nodeScope } from "keepctx/node";
import { createRequestContext } from "keepctx/request";
import Koa from "koa";
import { describe, expect, test } from "vitest";
import { listen } from "./support/loopback.js";

const context = createRequestContext();

const ADAPTERS = { express: expressScope, fastify: fastifyScope, koa: koaScope, hono: honoScope };

const badOption = (message) =>
  expect.objectContaining({ code: "KEEPCTX_BAD_OPTION", message: expect.stringMatching(message) });

test("a misspelt option of the store is refused, with the right names", () => {
  expect(() => createRequestContext({ week: true })).toThrow(badOption(/"week".* weak,/));
  const run = () => context.run({}, () => {}, { inherits: false });
  expect(run).toThrow(badOption(/"inherits".* inherit\./));
});

describe.each(Object.entries({ ...ADAPTERS, node: nodeScope, fetch: fetchScope }))(
  "keepctx/%s",
  (_, requestScope) => {
    test("refuses a misspelt option, with the right names", () => {
      expect(() => requestScope(context, { header: "x" })).toThrow(
        badOption(/"header".* idHeader,/),
      );
    });

    test("says where an option of the store belongs", () => {
      const mount = () => requestScope(context, { weak: true });
      expect(mount).toThrow(badOption(/"weak"\. Pass it to createRequestContext/));
    });
  },
);

describe("an adapter on another framework", () => {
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
