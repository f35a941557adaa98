import assert from "node:assert/strict";
import { test } from "node:test";
import { defaultTextMapSetter, ROOT_CONTEXT } from "@opentelemetry/api";
import { W3CBaggagePropagator } from "@opentelemetry/core";
import { NodeTracerProvider } from "@opentelemetry/sdk-trace-node";
import { build } from "esbuild";
import { requestBaggage } from "keepctx/baggage";
import { requestSpanProcessor } from "keepctx/spans";
import { context } from "./support/app.js";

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

test("baggage travels under its other name, in plain and in Fetch headers", () => {
  const keys = { ["__proto__"]: "proto", user: "user.id" };
  const baggage = requestBaggage(context, keys, new W3CBaggagePropagator());
  const values = { ["__proto__"]: "p", user: "ada" };
  const headers = {};
  context.run(values, () => baggage.inject(ROOT_CONTEXT, headers, defaultTextMapSetter));
  assert.deepEqual(headers, { baggage: "proto=p,user.id=ada" });
  assert.deepEqual(baggage.fields(), ["baggage"]);
  for (const carrier of [headers, new Headers(headers)])
    assert.deepEqual(baggage.read(carrier), values);
  for (const carrier of [{}, new Headers(), undefined]) assert.deepEqual(baggage.read(carrier), {});
});

test("baggage needs keys and a propagator", () => {
  const refused = { code: "KEEPCTX_BAD_ARGUMENT" };
  assert.throws(() => requestBaggage(context, undefined, new W3CBaggagePropagator()), refused);
  assert.throws(() => requestBaggage(context, ["user"]), refused);
});

test("a browser bundle of the context manager holds nothing of the server layer", async () => {
  const bundle = async (contents) => {
    const stdin = { contents, resolveDir: import.meta.dirname };
    return (await build({ stdin, bundle: true, write: false })).outputFiles[0].text;
  };
  const serverLayer = /\/\/ src\/request\/|keepctx\.request|requestId|parseKeys|createPicker/;
  assert.doesNotMatch(await bundle(`export * from "keepctx/opentelemetry"`), serverLayer);
  for (const entry of ["request", "spans", "baggage"]) {
    assert.match(await bundle(`export * from "keepctx/${entry}"`), serverLayer);
  }
});
