import { once } from "node:events";
import { createServer } from "node:http";
import fastifyWebsocket from "@fastify/websocket";
import express from "express";
import expressWs from "express-ws";
import fastify from "fastify";
import { requestScope as expressScope } from "keepctx/express";
import { requestScope as fastifyScope } from "keepctx/fastify";
import { requestScope as koaScope } from "keepctx/koa";
import { requestScope as nodeScope } from "keepctx/node";
import { createRequestContext } from "keepctx/request";
import Koa from "koa";
import koaWs from "koa-easy-ws";
import { describe, expect, test, vi } from "vitest";
import { WebSocket, WebSocketServer } from "ws";
import { eventually, listen } from "../../../request/support/loopback.js";

const context = createRequestContext({ generateId: () => "id" });
const greet = (socket) => socket.on("error", () => {}).send(context.get("requestId"));
const accept = (req) =>
  new WebSocketServer({ noServer: true }).handleUpgrade(req, req.socket, Buffer.alloc(0), greet);

async function createFastify(options, admit) {
  const app = fastify();
  await app.register(fastifyScope(context, options)).register(fastifyWebsocket);
  app.get("/", { websocket: true, preHandler: admit }, greet);
  return app.ready();
}

/** Each waits for `admit` ahead of the handshake, if it can. */
const SERVERS = {
  "a request handler": (options, admit) =>
    createServer(nodeScope(context, options)((req) => admit().then(() => accept(req)))),
  "an upgrade handler": (options) =>
    createServer().on("upgrade", nodeScope(context, options)(accept)),
  "@fastify/websocket": async (...args) => (await createFastify(...args)).server,
  "koa-easy-ws": (options, admit) => {
    const app = new Koa().use(koaScope(context, options)).use(koaWs());
    app.silent = true;
    return createServer(app.use((ctx) => admit().then(ctx.ws).then(greet)).callback());
  },
  "express-ws": (options) => {
    const app = express().use(expressScope(context, options));
    const server = createServer(app);
    expressWs(app, server).app.ws("/", greet);
    return server;
  },
};

function record() {
  const endings = [];
  const defaults = vi.fn(() => context.onEnd(({ outcome }) => endings.push(outcome)));
  return { endings, options: { defaults } };
}

const dial = async (server) =>
  new WebSocket((await listen(await server)).origin.replace("http", "ws")).on("error", () => {});

describe.each(Object.entries(SERVERS))("%s", (_, create) => {
  test.each(["close", "terminate"])("finishes on the client's %s", async (leave) => {
    const { endings, options } = record();
    const client = await dial(create(options, async () => {}));
    expect(String(await once(client, "message").then(([data]) => data))).toBe("id");
    expect(endings).toEqual([]);
    client[leave]();
    await eventually(endings, ["finished"]);
  });
});

test.each(["a request handler", "@fastify/websocket", "koa-easy-ws"])(
  "%s is aborted when the connection is lost ahead of the handshake",
  async (name) => {
    const { endings, options } = record();
    const server = await SERVERS[name](options, () => new Promise(() => {}));
    const connected = once(server, "connection");
    await dial(server);
    const [socket] = await connected;
    await vi.waitFor(() => expect(options.defaults).toHaveBeenCalled(), 10_000);
    socket.destroy();
    await eventually(endings, ["aborted"]);
  },
);

test("an upgrade that Fastify answers with an error fails", async () => {
  const { endings, options } = record();
  await dial(SERVERS["@fastify/websocket"](options, () => Promise.reject(new Error("no"))));
  await eventually(endings, ["failed"]);
});

test("Fastify's injectWS", async () => {
  const { endings, options } = record();
  const app = await createFastify(options, async () => {});
  let greeting;
  await app.injectWS("/", {}, { onInit: (client) => (greeting = once(client, "message")) });
  expect(String((await greeting)[0])).toBe("id");
  for (const socket of app.websocketServer.clients) socket.terminate();
  await eventually(endings, ["finished"]);
});
