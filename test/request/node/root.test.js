import { AsyncLocalStorage } from "node:async_hooks";
import { once } from "node:events";
import { createServer } from "node:http";
import * as http2 from "node:http2";
import { createContext } from "keepctx";
import { requestScope as middleware } from "keepctx/express";
import { requestScope } from "keepctx/node";
import { createRequestContext } from "keepctx/request";
import { expect, onTestFinished, test } from "vitest";
import { eventually, listen } from "../support/loopback.js";

const context = createRequestContext({ defaults: (req) => ({ url: req.url }) });
const noteEnding = (log) => context.onEnd(({ outcome }) => log.push([context.get("url"), outcome]));

test("an event enters this context, and leaves every other alone", async () => {
  const storage = new AsyncLocalStorage();
  const plain = createContext({ asyncContext: true });
  const second = createRequestContext();
  const inOthers = (value, callback) =>
    storage.run(value, () => plain.run(value, () => second.run({ value }, callback)));
  const handler = requestScope(context)((req, res) => {
    req.on("custom", () => {
      res.end([context.get("url"), storage.getStore(), plain.use(), second.get("value")].join());
    });
    context.run({ url: "nested" }, () => inOthers("emitter", () => req.emit("custom")));
  });
  const { send } = await listen(
    createServer((...args) => inOthers("mount", () => handler(...args))),
  );
  expect((await send("/a", "a")).body).toBe("/a,emitter,emitter,emitter");
});

test("a second mount keeps a nested scope, and brings back a lost one", async () => {
  const mount = middleware(context);
  const server = createServer((req, res) => {
    const seen = [];
    const look = () => mount(req, res, () => seen.push([context.get("url"), context.get("tx")]));
    mount(req, res, () => context.run({ tx: 1 }, look));
    look();
    res.end(JSON.stringify(seen));
  });
  const { send } = await listen(server);
  expect((await send("/a", "a")).body).toBe('[["/a",1],["/a",null]]');
});

test("a scope that opens after its response is over ends at once", async () => {
  const log = [];
  const server = createServer((req, res) => {
    res.on("close", () => middleware(context)(req, res, () => noteEnding(log)));
    if (req.url === "/sent") res.end();
    else req.socket.destroy();
  });
  const { send } = await listen(server);
  await send("/sent", "a");
  await expect(send("/cut", "b")).rejects.toThrow();
  await eventually(log, [
    ["/sent", "finished"],
    ["/cut", "aborted"],
  ]);
});

test("a client that leaves after the last write has not had the response", async () => {
  const log = [];
  const handler = (_req, res) => (noteEnding(log), res.end(Buffer.alloc(64 << 20)));
  const { open } = await listen(createServer(requestScope(context)(handler)));
  const [res] = await once(open("/a", "a").end(), "response");
  res.destroy();
  await eventually(log, [["/a", "aborted"]]);
});

test("a listener that throws does not stop the response", async () => {
  const reported = [];
  const own = createRequestContext({ onError: (error) => reported.push(error.name) });
  const handler = (_req, res) => (own.onEnd(() => JSON.parse("{")), res.end("sent"));
  const { send } = await listen(createServer(requestScope(own)(handler)));
  expect((await send("/", "a")).body).toBe("sent");
  await eventually(reported, ["SyntaxError"]);
});

test.each([null, { aborted: true }])("res.stream = %j is the user's own", async (stream) => {
  const log = [];
  const handler = (_req, res) => (noteEnding(log), Object.assign(res, { stream }).end());
  const { send } = await listen(createServer(requestScope(context)(handler)));
  await send("/a", "a");
  await eventually(log, [["/a", "finished"]]);
});

test("HTTP/2 streams on one connection", async () => {
  const log = [];
  const handler = (req, res) => {
    noteEnding(log);
    res.writeHead(req.url === "/error" ? 500 : 200);
    req.on("end", () => res.end(context.get("url"))).resume();
  };
  const { origin } = await listen(http2.createServer(requestScope(context)(handler)));
  const session = http2.connect(origin).on("error", () => {});
  onTestFinished(() => session.destroy());
  const streams = ["/a", "/error", "/cut"].map((path) =>
    session.request({ ":path": path, ":method": "POST" }).setEncoding("utf8"),
  );
  const heads = await Promise.all(streams.map((stream) => once(stream, "response")));
  expect(new Set(heads.map(([headers]) => headers["x-request-id"])).size).toBe(3);
  expect(await streams[0].end("body").toArray()).toEqual(["/a"]);
  expect(await streams[1].end("body").toArray()).toEqual(["/error"]);
  streams[2].destroy();
  await eventually(log, [
    ["/a", "finished"],
    ["/error", "failed"],
    ["/cut", "aborted"],
  ]);
});
