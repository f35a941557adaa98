import { setTimeout as sleep } from "node:timers/promises";
import { Hono } from "hono";
import { requestScope } from "keepctx/fetch";
import { requestScope as honoScope } from "keepctx/hono";
import { createRequestContext } from "keepctx/request";
import { describe, expect, onTestFinished, test, vi } from "vitest";

const context = createRequestContext({ generateId: () => "id" });
const request = (init) => new Request("http://localhost/", init);
const coded = (code) => expect.objectContaining({ code });

/** `endings` fills as the scope ends. */
async function serve(handler, init) {
  const endings = [];
  const defaults = () => context.onEnd(({ outcome }) => endings.push(outcome));
  return { response: await requestScope(context, { defaults })(handler)(request(init)), endings };
}

/** An endless stream that logs the id that it sees. */
const logged = (log) =>
  new ReadableStream(
    {
      pull(controller) {
        log.push(`pull ${context.get("requestId")}`);
        controller.enqueue(new Uint8Array(1));
      },
      cancel: (reason) => void log.push(`cancel ${context.get("requestId")} ${reason}`),
    },
    { highWaterMark: 0 },
  );

test("this and further arguments pass through", async () => {
  const handler = vi.fn(() => new Response());
  const worker = { fetch: requestScope(context)(handler) };
  const args = [request(), { env: 1 }, { params: 2 }];
  await worker.fetch(...args);
  expect(handler.mock.contexts[0]).toBe(worker);
  args.forEach((arg, i) => expect(handler.mock.calls[0][i]).toBe(arg));
});

test.each([{}, { headers: new Headers(), signal: { aborted: false } }])(
  "the mock request %j works, also twice",
  async (mock) => {
    const wrap = requestScope(context, { idHeader: "x-id" });
    const handler = wrap(() => ({ status: 200, id: context.get("requestId") }));
    for (let i = 0; i < 2; i++) expect(await handler(mock)).toEqual({ status: 200, id: "id" });
  },
);

describe("responses", () => {
  test("immutable headers and a null body", async () => {
    const { response, endings } = await serve(() => Response.redirect("http://localhost/to", 307));
    expect([response.status, response.body, endings]).toEqual([307, null, ["finished"]]);
    expect([...response.headers]).toEqual([
      ["location", "http://localhost/to"],
      ["x-request-id", "id"],
    ]);
  });

  test("a shared response is left as it was", async () => {
    const shared = new Response(null, { status: 204 });
    expect((await serve(() => shared)).response.headers.get("x-request-id")).toBe("id");
    expect([...shared.headers]).toEqual([]);
  });

  test.each(["", "text"])("the fixed body %j ends its scope unread", async (text) => {
    const headers = ["a=1", "b=2"].map((cookie) => ["set-cookie", cookie]);
    const init = { status: 404, statusText: "Gone fishing", headers };
    const { response, endings } = await serve(() => new Response(text, init));
    await vi.waitFor(() => expect(endings).toEqual(["finished"]));
    expect([response.status, response.statusText]).toEqual([404, "Gone fishing"]);
    expect(response.headers.getSetCookie()).toEqual(["a=1", "b=2"]);
    expect(await response.text()).toBe(text);
  });

  const withStatus = (value) => Object.defineProperty(new Response(), "status", { value });
  test.each([
    ["an upgrade", withStatus(101), "finished"],
    ["an upstream's status of 999", withStatus(999), "failed"],
    ["none", undefined, "finished"],
    ["a network error", Response.error(), "failed"],
  ])("%s passes untouched", async (_, original, outcome) => {
    const { response, endings } = await serve(() => original);
    expect(response).toBe(original);
    expect(endings).toEqual([outcome]);
  });
});

describe("streams", () => {
  test("are pulled on demand and cancelled, both in scope", async () => {
    const log = [];
    const { response, endings } = await serve(() => new Response(logged(log)));
    await sleep(10);
    expect(log).toEqual([]);
    const reader = response.body.getReader();
    for (let i = 0; i < 3; i++) await reader.read();
    await sleep(10);
    expect(endings).toEqual([]);
    await reader.cancel("enough");
    expect(log).toEqual(["pull id", "pull id", "pull id", "cancel id enough"]);
    expect(endings).toEqual(["aborted"]);
  });

  test("do not hold the headers back", async () => {
    const { readable, writable } = new TransformStream();
    const { response, endings } = await serve(() => new Response(readable));
    expect(endings).toEqual([]);
    void new Response("late").body.pipeTo(writable);
    expect([await response.text(), endings]).toEqual(["late", ["finished"]]);
  });

  test("fail the scope even when nobody reads them", async () => {
    const start = (controller) => void sleep(10).then(() => controller.error(new Error("broken")));
    const { response, endings } = await serve(() => new Response(new ReadableStream({ start })));
    await vi.waitFor(() => expect(endings).toEqual(["failed"]));
    await expect(response.text()).rejects.toThrow("broken");
  });

  test("need not be read for HEAD, and keep their scope if they are", async () => {
    const log = [];
    const { response, endings } = await serve(() => new Response(logged(log)), { method: "HEAD" });
    expect([log, endings]).toEqual([[], ["finished"]]);
    await response.body.getReader().read();
    expect(log).toEqual(["pull id"]);
  });

  test("of bytes keep their scope to the end", async () => {
    let left = 5;
    const pull = (controller) =>
      left-- ? controller.enqueue(Buffer.alloc(2, context.get("requestId"))) : controller.close();
    const body = new ReadableStream({ type: "bytes", pull });
    const { response, endings } = await serve(() => new Response(body));
    await sleep(10);
    expect(endings).toEqual([]);
    expect([await response.text(), endings]).toEqual(["id".repeat(5), ["finished"]]);
  });

  test("wait for no timer", async () => {
    vi.useFakeTimers();
    onTestFinished(() => vi.useRealTimers());
    await serve(() => new Response(new ReadableStream()));
    expect(vi.getTimerCount()).toBe(0);
  });

  test("end with the abort signal", async () => {
    const controller = new AbortController();
    const { endings } = await serve(() => new Response(logged([])), { signal: controller.signal });
    controller.abort();
    expect(endings).toEqual(["aborted"]);
    const late = await serve(() => new Response("a"), { signal: controller.signal });
    expect(late.endings).toEqual(["aborted"]);
  });
});

test("a request that is sent again, or from inside another, gets a scope of its own", async () => {
  let count = 0;
  const wrap = requestScope(context, { generateId: () => `r${++count}` });
  const inner = wrap(() => Response.json(context.toObject()));
  const outer = wrap(() => (context.set("secret", 1), inner(request())));
  const same = request();
  const responses = await Promise.all([inner(same), inner(same), outer(request())]);
  expect(await Promise.all(responses.map((response) => response.json()))).toEqual(
    ["r1", "r2", "r4"].map((requestId) => ({ requestId })),
  );
});

describe("options", () => {
  const call = (options) => requestScope(context, options)(() => new Response())(request());

  test.each(["a\r\nb: c", "", "x".repeat(129), 7, Promise.resolve("a")])("the id %j", (id) =>
    expect(call({ generateId: () => id })).rejects.toThrow(coded("KEEPCTX_BAD_ID")),
  );

  test("defaults that fail end the scope that they began", async () => {
    const ended = vi.fn();
    const defaults = async () => context.onEnd(ended);
    const error = coded("KEEPCTX_BAD_ARGUMENT");
    await expect(call({ defaults })).rejects.toThrow(error);
    expect(ended.mock.calls).toEqual([[{ outcome: "failed", error }]]);
  });

  test.each([
    () => requestScope(),
    () => requestScope({}),
    () => requestScope(context, () => {}),
    () => requestScope(context)(),
    () => requestScope(context, { defaults: {} }),
    () => requestScope(context, { generateId: true }),
    () => requestScope(context, { idHeader: "x id" }),
    () => requestScope(context, { echoHeader: true }),
  ])("%s is refused", (act) => expect(act).toThrow(coded("KEEPCTX_BAD_ARGUMENT")));
});

describe("Hono", () => {
  test("headers set by middleware on either side are kept, once", async () => {
    const cookie = (value) => async (c, next) => {
      await next();
      c.header("set-cookie", value, { append: true });
    };
    const app = new Hono().use(cookie("a=1"), honoScope(context), cookie("b=2"));
    const response = await app.get("/", (c) => c.text("body")).request("/");
    expect([response.headers.getSetCookie(), await response.text()]).toEqual([
      ["b=2", "a=1"],
      "body",
    ]);
  });

  test("a second mount joins the first, even when the request was swapped", async () => {
    const swap = (c, next) => {
      context.set("user", "u");
      c.req.raw = new Request(c.req.raw);
      return next();
    };
    const app = new Hono().use(honoScope(context), swap, honoScope(context));
    const response = await app.get("/", (c) => c.text(context.require("user"))).request("/");
    expect(await response.text()).toBe("u");
  });

  test("a handler that forgets to respond is still an error", async () => {
    const app = new Hono().use(honoScope(context), async () => {});
    app.onError((error, c) => c.text(error.message, 500));
    expect(await (await app.request("/")).text()).toMatch("not finalized");
  });
});
