// What the recipes take from an app.
import { InMemorySpanExporter, SimpleSpanProcessor } from "@opentelemetry/sdk-trace-node";
import { createRequestContext } from "keepctx/request";

export const context = createRequestContext();
export const exporter = new InMemorySpanExporter();
export const exportProcessor = new SimpleSpanProcessor(exporter);
