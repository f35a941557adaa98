import assert from "node:assert/strict";
import { test } from "node:test";
import { NodeTracerProvider } from "@opentelemetry/sdk-trace-node";
import { requestSpanProcessor } from "keepctx/spans";
import { context } from "./support/app.js";
import { awkwardValues } from "./support/values.js";

test("a span has the values from its start, and its own attributes come first", async () => {
  const spanProcessors = [requestSpanProcessor(context, ["user", "plan", "object", "late"])];
  const provider = new NodeTracerProvider({ spanProcessors });
  const tracer = provider.getTracer("test");
  const outside = tracer.startSpan("outside");
  const inside = context.run({ user: 7, plan: "free", object: {}, secret: "hunter2" }, () =>
    tracer.startSpan("inside", { attributes: { plan: "own" } }),
  );
  context.run({ user: 8, late: true }, () => [outside, inside].forEach((span) => span.end()));
  assert.deepEqual([outside.attributes, inside.attributes], [{}, { user: 7, plan: "own" }]);
  await provider.forceFlush();
  await provider.shutdown();
});

test("no value keeps a span from starting, or from getting the others", () => {
  const spanProcessors = [requestSpanProcessor(context, ["value", "user"])];
  const tracer = new NodeTracerProvider({ spanProcessors }).getTracer("test");
  for (const [name, value] of Object.entries(awkwardValues)) {
    const span = context.run({ value, user: "ada" }, () => tracer.startSpan(name));
    assert.equal(span.attributes.user, "ada", name);
  }
});
