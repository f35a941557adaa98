import { createAdaptorServer } from "@hono/node-server";
import { requestScope } from "keepctx/fetch";
import { createRequestContext } from "keepctx/request";
import { describe, expect, test } from "vitest";
import { listen } from "../support/loopback.js";

const wrap = requestScope(createRequestContext());
const PlainResponse = Response;

const NOTES = [
  ["a list of tags", Symbol("tags"), { value: ["a", "b"] }],
  ["a cache of the same shape", Symbol("cache"), { value: [200, "cached", { "x-own": "no" }] }],
  ["a getter", Symbol("cache"), { get: () => expect.unreachable() }],
];

const create = (Class, key, property) =>
  Object.defineProperty(new Class("text", { headers: { "x-own": "yes" } }), key, property);

describe.each(NOTES)("another library's symbol is left alone: %s", (_, key, property) => {
  test("on a plain response", async () => {
    const handle = wrap(() => create(PlainResponse, key, property));
    const response = await handle(new Request("http://localhost/"));
    expect([await response.text(), response.headers.get("x-own")]).toEqual(["text", "yes"]);
  });

  // With its length, which is lost if the server stops keeping the parts where they are read.
  test("on one of Hono's server", async () => {
    const handle = wrap(() => create(Response, key, property));
    const { send } = await listen(createAdaptorServer({ fetch: (request) => handle(request) }));
    const { body, headers } = await send("/", "a");
    expect(Response).not.toBe(PlainResponse);
    expect([body, headers["x-own"], headers["content-length"]]).toEqual(["text", "yes", "4"]);
  });
});
