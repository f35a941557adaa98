import { Agent, createServer } from "node:http";
import { requestScope } from "keepctx/node";
import { createRequestContext } from "keepctx/request";
import { expect, test, vi } from "vitest";
import { eventually, listen } from "../support/loopback.js";

const defaults = (req) => ({ url: req.url });
const contexts = [createRequestContext({ defaults }), createRequestContext({ defaults })];
const look = () => contexts.map((context) => context.get("url"));

/** Pipelines `paths`. Gives each response, with `inside` to call back in its request's scopes. */
async function queue(paths, prepare) {
  const exchanges = [];
  const plain = (req, res) => {
    const inside = (callback) => req.once("custom", callback).emit("custom");
    exchanges.push({ res, inside });
  };
  const scoped = contexts.reduce((handler, context) => requestScope(context)(handler), plain);
  const server = createServer((req, res) => {
    prepare?.(req, res);
    (req.url === "/unscoped" ? plain : scoped)(req, res);
  });
  (await listen(server)).pipeline(paths.map((path) => [path, "a"]));
  await vi.waitFor(() => expect(exchanges).toHaveLength(paths.length), 10_000);
  return exchanges;
}

test.each([
  ["/first", "/second", "/second"],
  ["/unscoped", "/second", "/second"],
  ["/first", "/unscoped", undefined],
])("behind %s, the queued response to %s sees %s", async (firstPath, secondPath, url) => {
  const [first, { res, inside }] = await queue([firstPath, secondPath]);
  const seen = {};
  const see = (place) => () => void (seen[place] = look());
  res.on("socket", see("socket")).on("finish", see("finish"));
  inside(() => (res.write("x", see("write")), res.end(see("end"))));
  first.inside(() => first.res.end());

  const own = [url, url];
  await eventually(seen, { socket: own, write: own, finish: own, end: own });
});

function rewrapListeners(res) {
  for (const listener of res.listeners("finish")) {
    res.off("finish", listener).on("finish", (...args) => listener.apply(res, args));
  }
}

const hideParser = (req) => {
  const get = (socket, key) => (key === "parser" ? undefined : socket[key]);
  req.socket = new Proxy(req.socket, { get });
};

test.each([
  ["has another name", (_req, res) => rewrapListeners(res)],
  ["is not the first", (_req, res) => res.prependListener("finish", () => {})],
  ["is not the last", (_req, res) => res.once("finish", () => {})],
  ["is replaced after the mount", undefined, rewrapListeners],
  ["comes after the mount", (_req, res) => res.on("finish", () => {}), rewrapListeners],
  ["has no parser to go by", hideParser],
  [
    "leaves res.socket as it is",
    (_req, res) => res.socket && res.on("finish", () => {}),
    (res) => Object.defineProperty(res, "socket", { get: () => res.req.socket, set() {} }),
  ],
])("a hand-over that %s lends no scope", async (_, before, after) => {
  const [first, second] = await queue(["/first", "/unscoped"], before);
  const seen = [];
  after?.(first.res);
  second.res.on("finish", () => seen.push(look())).end("x");
  first.inside(() => first.res.on("finish", () => {}).end());
  await eventually(seen, [[undefined, undefined]]);
});

test("a listener from before the mount has the scope once the socket is handed over", async () => {
  const seen = [];
  const listen = (_req, res) => res.once("finish", () => seen.push(look()));
  const [first, second] = await queue(["/first", "/unscoped"], listen);
  second.res.end();
  first.res.end();
  await eventually(seen, [
    ["/first", "/first"],
    [undefined, undefined],
  ]);
});

test.each(["write", "end"])("a hook on a queued %s's headers has the scope", async (method) => {
  const [, { res, inside }] = await queue(["/first", "/second"]);
  const seen = [];
  const { writeHead } = res;
  const hook = (res.writeHead = (...args) => (seen.push(look()), writeHead.apply(res, args)));
  inside(() => res[method]("x"));
  expect(res.writeHead).toBe(hook);
  expect(seen).toEqual([["/second", "/second"]]);
});

test("the listeners around the hand-over keep their scope and their order", async () => {
  const [{ res, inside }] = await queue(["/first", "/second"]);
  const seen = [];
  const { socket } = res;
  const see = (place) => () => seen.push([place, res.socket === socket, ...look()]);
  res.prependOnceListener("finish", see("b")).prependListener("finish", see("a"));
  res.on("finish", see("c")).on("close", see("close"));
  inside(() => res.end());
  await eventually(seen, [
    ["a", true, "/first", "/first"],
    ["b", true, "/first", "/first"],
    ["c", false, "/first", "/first"],
    ["close", false, "/first", "/first"],
  ]);
});

test("a queued write does not lend its scope to the response ahead", async () => {
  const [first, second] = await queue(["/unscoped", "/second"]);
  const seen = [];
  first.res.once("drain", () => seen.push(look()));
  expect(first.res.write(Buffer.alloc(1 << 20))).toBe(false);
  second.inside(() => second.res.write("x"));
  await eventually(seen, [[undefined, undefined]]);
});

test("the keep-alive timer of one request lends no scope to the next", async () => {
  const seen = [];
  const scoped = requestScope(contexts[0])((_req, res) => res.end());
  const server = createServer((req, res) => {
    if (req.url === "/first") return scoped(req, res);
    seen.push(contexts[0].get("url"));
    res.setTimeout(1, () => (seen.push(contexts[0].get("url")), res.end()));
  });
  const { send } = await listen(server);
  const agent = new Agent({ keepAlive: true, maxSockets: 1 });
  await send("/first", "a", { agent });
  expect((await send("/unscoped", "a", { agent })).reused).toBe(true);
  expect(seen).toEqual([undefined, undefined]);
});

test("a request that has the connection to itself gets no listener, and only emit is replaced", async () => {
  const describe = (res) => [
    res.rawListeners("finish"),
    Object.entries(res).filter(([key, value]) => typeof value === "function" && key !== "emit"),
  ];
  const states = [];
  const server = createServer((req, res) => {
    res.on("close", () => states.push(describe(res)));
    states.push(describe(res));
    requestScope(contexts[0])(() => res.end())(req, res);
  });
  await (await listen(server)).send("/", "a");
  await eventually(states, [states[0], states[0]]);
});
