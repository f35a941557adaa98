import { CompositePropagator } from "@opentelemetry/core";
import { W3CBaggagePropagator, W3CTraceContextPropagator } from "@opentelemetry/core";
import { NodeTracerProvider } from "@opentelemetry/sdk-trace-node";
import { context, exportProcessor } from "../support/app.js";
import { requestBaggage } from "keepctx/baggage";
import { requestScope } from "keepctx/express";
import { KeepctxContextManager } from "keepctx/opentelemetry";
import { requestSpanProcessor } from "keepctx/spans";

const attributes = requestSpanProcessor(context, { requestId: "request.id", tenant: "tenant.id" });
const baggage = requestBaggage(context, ["tenant"], new W3CBaggagePropagator());

new NodeTracerProvider({ spanProcessors: [attributes, exportProcessor] }).register({
  contextManager: new KeepctxContextManager(),
  propagator: new CompositePropagator({ propagators: [new W3CTraceContextPropagator(), baggage] }),
});

export const middleware = requestScope(context, { defaults: (req) => baggage.read(req.headers) });
