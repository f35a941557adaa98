import { EventEmitter } from "node:events";
import { requestScope as expressScope } from "keepctx/express";
import { requestScope as nodeScope } from "keepctx/node";
import { createRequestContext } from "keepctx/request";
import inject from "light-my-request";
import mocks from "node-mocks-http";
import serverless from "serverless-http";
import supertest from "supertest";
import { describe, expect, test } from "vitest";
import { APPS, nameOf } from "../../../request/support/apps.js";
import { eventually, listen } from "../../../request/support/loopback.js";

function createRecorder() {
  const context = createRequestContext({ generateId: () => "id" });
  const endings = [];
  const defaults = (request) => {
    context.onEnd(({ outcome }) => endings.push(outcome));
    return { name: nameOf(request) };
  };
  return { context, endings, options: { defaults } };
}

const headers = { "x-name": "ada" };
const handlerOf = (server) => server.listeners("request")[0];

/** Each gives the status, the body and the id header. */
const CLIENTS = {
  async "serverless-http"(server, path) {
    const event = { httpMethod: "GET", path, headers, requestContext: { identity: {} } };
    const answer = await serverless(handlerOf(server))(event, {});
    return [answer.statusCode, answer.body, answer.headers["x-request-id"]];
  },
  async supertest(server, path) {
    await listen(server);
    const answer = await supertest(server).get(path).set(headers).buffer();
    return [answer.status, answer.text, answer.headers["x-request-id"]];
  },
  // Last, since it changes Express's prototypes for good.
  async "light-my-request"(server, url) {
    const answer = await inject(handlerOf(server), { url, headers });
    return [answer.statusCode, answer.body, answer.headers["x-request-id"]];
  },
};

describe.each(Object.entries(CLIENTS))("%s", (_, send) => {
  test.each(["node", "connect", "express", "fastify", "koa"])("on %s", async (adapter) => {
    const { context, endings, options } = createRecorder();
    const seen = new Set();
    const see = () => void seen.add(context.get("name"));
    const server = await APPS[adapter]({ context, options, see, mounts: 2 });
    expect(await send(server, "/wait/1")).toEqual([200, "ada", "id"]);
    await eventually(endings, ["finished"]);
    expect([...seen]).toEqual(["ada"]);
  });
});

describe.each([
  ["its own emitter", {}],
  ["Node's emitter", { eventEmitter: EventEmitter }],
])("node-mocks-http with %s", (_, settings) => {
  test.each([
    ["node", (context, options, handler) => nodeScope(context, options)(handler)],
    [
      "express",
      (context, options, handler) => (req, res) =>
        expressScope(context, options)(req, res, () => handler(req, res)),
    ],
  ])("on %s", (_, wrap) => {
    const { context, endings, options } = createRecorder();
    const { req, res } = mocks.createMocks({ headers }, settings);
    wrap(context, options, () => res.status(201).json(context.toObject()))(req, res);
    expect(res._getJSONData()).toEqual({ name: "ada", requestId: "id" });
    expect([res.getHeader("x-request-id"), endings]).toEqual(["id", ["finished"]]);
  });
});
