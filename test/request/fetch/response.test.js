// test/packages/servers runs this on Bun, where a body's kind is read from `Bun.inspect`.
import { requestScope } from "keepctx/fetch";
import { createRequestContext } from "keepctx/request";
import { describe, expect, test } from "vitest";

const context = createRequestContext();

/** A scope ends at once with a fixed body, and with a stream when that does. */
async function hasEndedWith(response) {
  let hasEnded = false;
  const handle = requestScope(context)(() => (context.onEnd(() => (hasEnded = true)), response));
  await handle(new Request("http://localhost/"));
  return hasEnded;
}

const stream = () => new ReadableStream({ pull: () => new Promise(() => {}) });

describe.runIf(globalThis.Bun)("Bun still prints a response so that its body's kind shows", () => {
  test.each([
    ["a stream", () => new Response(stream())],
    ["a stream with headers", () => new Response(stream(), { headers: { a: "Blob (1 KB)" } })],
  ])("%s is followed", async (_, create) => expect(await hasEndedWith(create())).toBe(false));

  test.each([
    ["text", () => new Response("text")],
    ["bytes", () => new Response(new Uint8Array(2))],
    ["a file", () => new Response(Bun.file("package.json"))],
    [
      "text with headers",
      () => new Response("text", { headers: { a: "bodyUsed: false, ReadableStream" } }),
    ],
  ])("%s is fixed", async (_, create) => expect(await hasEndedWith(create())).toBe(true));
});
