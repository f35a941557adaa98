// This server replaces the global `Response` with a class of its own, so these have a file to themselves.
import { setTimeout as sleep } from "node:timers/promises";
import { createAdaptorServer } from "@hono/node-server";
import { Hono } from "hono";
import { requestScope } from "keepctx/fetch";
import { requestScope as honoScope } from "keepctx/hono";
import { createRequestContext } from "keepctx/request";
import { describe, expect, test } from "vitest";
import { eventually, listen } from "../support/loopback.js";

const NAMES = ["a", "b", "c"];
const context = createRequestContext({ idHeader: "x-name", echoHeader: "x-id" });
const wrap = requestScope(context);

const MOUNTS = {
  fetch: wrap,
  "fetch, given only the request": (handler) => (request) => wrap(handler)(request),
  hono: (handler) => new Hono().use(honoScope(context), (c) => handler(c.req.raw, c.env)).fetch,
};

describe.each(Object.entries(MOUNTS))("%s", (_, mount) => {
  async function ask(handler) {
    const { send } = await listen(createAdaptorServer({ fetch: mount(handler) }));
    const answers = await Promise.all(NAMES.map((name) => send("/", name)));
    return answers.map(({ headers, body }) => `${headers["x-id"]} ${body}`);
  }

  test("requests that share a response each get their own id", async () => {
    let shared;
    const waiting = [];
    const handler = async () => {
      await new Promise((resolve) => {
        if (waiting.push(resolve) === NAMES.length) for (const wake of waiting) wake();
      });
      return (shared ??= new Response("same"));
    };
    expect(await ask(handler)).toEqual(["a same", "b same", "c same"]);
    expect(shared.headers.has("x-id")).toBe(false);
  });

  test("a sub-request's response goes out with the outer id", async () => {
    const inner = wrap(() => new Response(context.get("requestId")));
    const request = () => new Request("http://localhost/", { headers: { "x-name": "inner" } });
    expect(await ask((_, env) => inner(request(), env))).toEqual(["a inner", "b inner", "c inner"]);
  });

  test.each([
    ["as it was made", () => {}],
    ["after its body was looked at", (response) => response.body],
  ])("a stream keeps its scope to the end, %s", async (_, touch) => {
    const log = [];
    const handler = () => {
      let left = 4;
      context.onEnd(({ outcome }) => log.push(`${outcome} ${left}`));
      async function pull(controller) {
        await sleep(2);
        if (left === 0) return controller.close();
        left--;
        controller.enqueue(Buffer.from(context.require("requestId")));
      }
      const response = new Response(new ReadableStream({ pull }, { highWaterMark: 0 }));
      touch(response);
      return response;
    };
    expect(await ask(handler)).toEqual(["a aaaa", "b bbbb", "c cccc"]);
    await eventually(log, Array(3).fill("finished 0"));
  });
});
