import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import * as Sentry from "@sentry/node";
import { requestScope } from "keepctx/node";
import { context } from "./support/app.js";

const events = [];
Sentry.init({
  dsn: "http://key@127.0.0.1/1",
  transport: () => ({
    async send([, items]) {
      for (const [{ type }, payload] of items) if (type === "event") events.push(payload);
      return {};
    },
    flush: async () => true,
  }),
});
await import("./recipes/sentry.js");

test("each error is tagged with its own request's id, and with nothing else", async (t) => {
  const handler = async (req, res) => {
    context.set("secret", "hunter2");
    await sleep(Math.random() * 5);
    Sentry.captureException(new Error(req.url.slice(1)), { tags: { own: "tag" } });
    res.end();
  };
  const server = createServer(requestScope(context, { idHeader: "x-request-id" })(handler));
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.after(() => server.close());

  const ids = Array.from({ length: 30 }, (_, index) => `r${index}`);
  const url = `http://127.0.0.1:${server.address().port}`;
  await Promise.all(ids.map((id) => fetch(`${url}/${id}`, { headers: { "x-request-id": id } })));
  Sentry.captureException(new Error("outside"));
  await Sentry.close();

  const tags = events.map((event) => [event.exception.values[0].value, event.tags]);
  assert.deepEqual(JSON.parse(JSON.stringify(Object.fromEntries(tags))), {
    ...Object.fromEntries(ids.map((id) => [id, { requestId: id, own: "tag" }])),
    outside: {},
  });
});
