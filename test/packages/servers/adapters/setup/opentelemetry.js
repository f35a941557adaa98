import { createRequire } from "node:module";
import { FastifyOtelInstrumentation } from "@fastify/otel";
import { ExpressInstrumentation } from "@opentelemetry/instrumentation-express";
import { HttpInstrumentation } from "@opentelemetry/instrumentation-http";
import { KoaInstrumentation } from "@opentelemetry/instrumentation-koa";
import { NodeTracerProvider } from "@opentelemetry/sdk-trace-node";
import { afterAll, expect } from "vitest";

// Only names are kept, since a span holds on to its request.
const tracers = new Set();
const processor = {
  onStart: (span) => tracers.add(span.instrumentationScope.name),
  onEnd() {},
};
new NodeTracerProvider({ spanProcessors: [processor] }).register();

const instrumentations = [
  new HttpInstrumentation(),
  new ExpressInstrumentation(),
  new KoaInstrumentation(),
  new FastifyOtelInstrumentation({ registerOnInitialization: true }),
];
// They patch a module as it is required. These are the copies that the root's suite imports.
const require = createRequire(new URL("../../../../../package.json", import.meta.url));
for (const name of ["http", "express", "koa"]) require(name);

afterAll(() => {
  if (!expect.getState().testPath.endsWith("adapters.test.js")) return;
  expect(tracers).toEqual(new Set(instrumentations.map((each) => each.instrumentationName)));
});
