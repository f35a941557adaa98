import { createServer } from "node:http";
import { createAdaptorServer, getRequestListener } from "@hono/node-server";
import { Hono } from "hono";
import { requestScope as honoScope } from "keepctx/hono";
import { requestScope as nodeScope } from "keepctx/node";
import { createRequestContext } from "keepctx/request";
import { describe, test } from "vitest";
import { eventually, listen } from "../support/loopback.js";

const context = createRequestContext();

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
