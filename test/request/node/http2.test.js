import { once } from "node:events";
import { connect, constants, createServer } from "node:http2";
import { pipeline, Readable } from "node:stream";
import { requestScope } from "keepctx/node";
import { createRequestContext } from "keepctx/request";
import { expect, onTestFinished, test } from "vitest";
import { listen } from "../support/loopback.js";

const context = createRequestContext();
const error = new Error("broken");

/** Gives how one request ends. `leave` is the client's move, once the handler has run. */
async function endingOf(method, handler, leave) {
  let report;
  const ending = new Promise((resolve) => (report = resolve));
  const server = createServer(
    requestScope(context)((_req, res) => (context.onEnd(report), void handler(res))),
  );
  const session = connect((await listen(server)).origin).on("error", () => {});
  onTestFinished(() => session.destroy());
  const stream = session.request({ ":method": method }).on("error", () => {});
  stream.resume();
  await once(server, "request");
  leave?.(stream);
  return ending;
}

async function* broken() {
  yield "a";
  throw error;
}

test.each([
  ["destroy", (res) => res.destroy(error)],
  ["a generator", (res) => pipeline(broken, res, () => {})],
  [
    "a source whose error is not passed on",
    (res) => {
      const source = Readable.from(broken());
      source.on("error", () => res.destroy()).pipe(res);
    },
  ],
])("a response that is broken by %s fails", async (_, handler) => {
  expect(await endingOf("GET", handler)).toEqual({ outcome: "failed", error });
});

const LEAVES = {
  closes: (stream) => stream.close(),
  resets: (stream) => stream.close(constants.NGHTTP2_INTERNAL_ERROR),
  disconnects: (stream) => stream.session.destroy(),
};

test.each(["GET", "HEAD"].flatMap((method) => Object.keys(LEAVES).map((how) => [method, how])))(
  "%s is aborted when the client %s, whatever error follows",
  async (method, how) => {
    const handler = (res) => res.stream.prependListener("close", () => res.destroy(error));
    expect(await endingOf(method, handler, LEAVES[how])).toEqual({ outcome: "aborted" });
  },
);

test.each([
  ["end", (res) => res.end("body")],
  ["writeHead alone", (res) => res.writeHead(200)],
  ["a stream", (res) => pipeline(Readable.from(["a", "b"]), res, () => {})],
])("HEAD that is answered with %s finishes", async (_, handler) => {
  expect(await endingOf("HEAD", handler)).toEqual({ outcome: "finished" });
});
