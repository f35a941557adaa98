import { Readable } from "node:stream";
import fastify from "fastify";
import { requestScope } from "keepctx/fastify";
import { createRequestContext } from "keepctx/request";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { eventually, listen } from "../support/loopback.js";

const context = createRequestContext({ idHeader: "x-name" });

describe.skipIf(!("handlerTimeout" in fastify().initialConfig))("handlerTimeout", () => {
  const timeout = { handlerTimeout: 30 };

  async function serve(appOptions, routeOptions, answer) {
    const seen = { a: [], b: [] };
    const see = ({ headers }, place) =>
      void seen[headers["x-name"]].push(`${place} ${context.get("requestId")}`);
    const app = fastify(appOptions).register(requestScope(context));
    for (const hook of ["onError", "onSend"]) {
      app.addHook(hook, async (request) => see(request, hook));
    }
    app.setErrorHandler((_, request, reply) => (see(request, "handler"), reply.code(503).send()));
    app.get("/", routeOptions, (request) => {
      request.signal.addEventListener("abort", () => see(request, "abort"));
      context.onEnd(({ outcome, error }) => see(request, `${outcome} ${error?.code}`));
      return answer();
    });
    await app.ready();
    return { seen, ...(await listen(app.server)) };
  }

  const inEach = (...places) => ({
    a: places.map((place) => `${place} a`),
    b: places.map((place) => `${place} b`),
  });
  const FAILED = "failed FST_ERR_HANDLER_TIMEOUT";

  test.each([
    ["the app's", timeout, {}],
    ["a route's", {}, timeout],
  ])("%s fires in the request's scope", async (_, appOptions, routeOptions) => {
    const { seen, send } = await serve(appOptions, routeOptions, () => new Promise(() => {}));
    const answers = await Promise.all([send("/", "a"), send("/", "b")]);
    expect(answers.map(({ status }) => status)).toEqual([503, 503]);
    await eventually(seen, inEach("abort", "onError", "handler", "onSend", FAILED));
  });

  test("one that cuts a stream fails the scope", async () => {
    function stall() {
      const stream = new Readable({ read() {} });
      stream.push("chunk");
      return stream;
    }
    const { seen, open } = await serve({ handlerTimeout: 300 }, {}, stall);
    for (const name of "ab") open("/", name).end();
    await eventually(seen, inEach("onSend", "abort", FAILED));
  });
});

test("an option that is given to register draws a warning", async () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  await fastify().register(requestScope(context), { idHeader: "x-id", logLevel: "warn" });
  expect(warn.mock.calls).toEqual([
    [expect.stringMatching(/BAD_OPTION.*idHeader to requestScope/)],
  ]);
});

test("the onTimeout hook, and inject", async () => {
  const context = createRequestContext({ defaults: ({ url }) => ({ url }) });
  const log = [];
  const noteEnding = () => context.onEnd(({ outcome }) => log.push([context.get("url"), outcome]));
  const app = fastify({ connectionTimeout: 200 });
  app.register(requestScope(context));
  app.addHook("onTimeout", async () => void log.push([context.get("url"), "timeout"]));
  app.get("/hang", () => noteEnding());
  app.post("/inject", async () => (noteEnding(), context.get("url")));
  expect((await app.inject({ method: "POST", url: "/inject", body: {} })).body).toBe("/inject");
  const { send } = await listen(app.server);
  await expect(send("/hang", "a")).rejects.toThrow();
  await eventually(log, [
    ["/inject", "finished"],
    ["/hang", "timeout"],
    ["/hang", "aborted"],
  ]);
});
