import { EventEmitter } from "node:events";
import { IncomingMessage, ServerResponse } from "node:http";
import { Socket } from "node:net";
import { requestScope as expressScope } from "keepctx/express";
import { requestScope as koaScope } from "keepctx/koa";
import { requestScope as nodeScope } from "keepctx/node";
import { createRequestContext } from "keepctx/request";
import Koa from "koa";
import { describe, expect, test, vi } from "vitest";

const context = createRequestContext({ idHeader: "x-id", generateId: () => "made" });

const CALLS = {
  node: (req, res, handler) => nodeScope(context)(handler)(req, res),
  express: (req, res, handler) => expressScope(context)(req, res, handler),
  koa: (req, res, handler) => koaScope(context)({ req, res }, handler),
};

const unconnected = () => {
  const req = new IncomingMessage(new Socket());
  return [req, new ServerResponse(req)];
};

describe.each(Object.entries(CALLS))("keepctx/%s", (_, call) => {
  test.each([
    ["empty objects", () => [{}, {}]],
    ["objects with no prototype", () => [Object.create(null), Object.create(null)]],
    ["a few members", () => [{ headers: {}, socket: {} }, { status: vi.fn() }]],
    ["emitters", () => [new EventEmitter(), new EventEmitter()]],
    ["Node's classes with no connection", unconnected],
  ])("takes %s, and leaves their spies in place", async (_, create) => {
    const [req, res] = create();
    res.end = vi.fn();
    await call(req, res, () => void res.end(context.get("requestId")));
    expect(res.end).toHaveBeenCalledExactlyOnceWith("made");
  });

  test("reads and sets the id header where it can", async () => {
    const setHeader = vi.fn();
    await call({ headers: { "x-id": "given" } }, { setHeader }, () => {});
    expect(setHeader).toHaveBeenCalledExactlyOnceWith("x-id", "given");
  });

  test("gives a mock that is used again a new scope", async () => {
    const [req, seen] = [{}, []];
    const handler = () => (seen.push(context.get("user")), context.set("user", "ada"));
    await call(req, {}, handler);
    await call(req, {}, handler);
    expect(seen).toEqual([undefined, undefined]);
  });

  test('ends the scope when a mock emits "finish"', async () => {
    const [res, onEnd] = [new EventEmitter(), vi.fn()];
    await call({}, res, () => context.onEnd(onEnd));
    res.emit("finish");
    expect(onEnd).toHaveBeenCalledExactlyOnceWith({ outcome: "finished" });
  });
});

test.each([
  ["an empty object", () => ({})],
  ["one from createContext", () => new Koa().createContext(...unconnected())],
])("Koa's ctx may be %s", async (_, create) => {
  const ctx = create();
  await koaScope(context)(ctx, () => void (ctx.body = { id: context.get("requestId") }));
  expect(ctx.body).toEqual({ id: "made" });
});
