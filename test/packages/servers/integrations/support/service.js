// A traced service. It tells what it received, and calls the service whose URL it is given.
import { createRequire } from "node:module";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { propagation, trace } from "@opentelemetry/api";
import { HttpInstrumentation } from "@opentelemetry/instrumentation-http";
import { middleware } from "../recipes/tracing.js";
import { context, exporter } from "./app.js";

// The instrumentation patches what is required after it.
new HttpInstrumentation().enable();
const http = createRequire(import.meta.url)("node:http");
const [downstream] = process.argv.slice(2);

async function handle(req) {
  const received = context.toObject();
  const baggage = propagation.getActiveBaggage()?.getAllEntries() ?? [];
  context.assign({ secret: "hunter2", ...(req.method === "POST" && (await json(req))) });
  await sleep(Math.random() * 5);
  trace.getTracer("service").startSpan("work").end();
  const next = downstream && (await json(await new Promise((done) => http.get(downstream, done))));
  return { received, baggage, headers: req.headers, next };
}

const server = http.createServer((req, res) =>
  middleware(req, res, async () => res.end(JSON.stringify(await handle(req)))),
);
server.listen(0, "127.0.0.1", () => process.send(`http://127.0.0.1:${server.address().port}`));

const summarize = (span) => ({
  ...span.spanContext(),
  name: span.name,
  attributes: span.attributes,
});
process.on("message", () => process.send(exporter.getFinishedSpans().map(summarize)));
process.on("disconnect", () => process.exit());
