import * as Sentry from "@sentry/node";
import { afterAll, beforeEach, expect } from "vitest";

const client = Sentry.init({
  dsn: "http://key@127.0.0.1/1",
  tracesSampleRate: 1,
  transport: () => ({ send: async () => ({}), flush: async () => true }),
});
const origins = new Set();
client.on("spanStart", (span) => origins.add(Sentry.spanToJSON(span).attributes["sentry.origin"]));

beforeEach(({ task, skip }) => {
  skip(task.name.includes("are collected"), "Sentry itself holds on to some ended requests");
});

afterAll(() => {
  if (!expect.getState().testPath.endsWith("adapters.test.js")) return;
  for (const name of ["express", "fastify", "koa"]) expect([...origins].join()).toContain(name);
});
