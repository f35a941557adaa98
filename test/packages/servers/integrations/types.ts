// Compiled, never run: each peer accepts what it is given, and keys are checked.
import { CompositePropagator, W3CBaggagePropagator } from "@opentelemetry/core";
import { NodeTracerProvider } from "@opentelemetry/sdk-trace-node";
import { requestBaggage } from "keepctx/baggage";
import { createClsNamespace } from "keepctx/cls";
import { requestMixin } from "keepctx/pino";
import { createRequestContext } from "keepctx/request";
import { requestSpanProcessor } from "keepctx/spans";
import { addRequestFields } from "keepctx/winston";
import { pino } from "pino";
import { Sequelize } from "sequelize";
import winston from "winston";

const context = createRequestContext<{ tenant: string; userId: number; role: "admin" | "guest" }>();
const w3c = new W3CBaggagePropagator();

pino({ mixin: requestMixin(context, ["requestId", "userId"]) });
addRequestFields(winston.createLogger(), context, { userId: "user.id" }).child({}).info("hello");
Sequelize.useCLS(createClsNamespace());
Sequelize.useCLS(createClsNamespace(context));
new NodeTracerProvider({ spanProcessors: [requestSpanProcessor(context, ["userId"])] });

const baggage = requestBaggage(context, { tenant: "tenant.id" }, w3c);
new CompositePropagator({ propagators: [baggage] });
context.run(baggage.read(new Headers()), () => {});
baggage.read({}).tenant satisfies string | undefined;

const untyped = createRequestContext();
requestMixin(untyped, ["anything"]);
untyped.run(requestBaggage(untyped, ["anything"], w3c).read({}), () => {});

// @ts-expect-error Not a key.
requestMixin(context, ["tennant"]);
// @ts-expect-error Not a key.
requestSpanProcessor(context, { tennant: "tenant.id" });
// @ts-expect-error It would arrive as text.
requestBaggage(context, ["userId"], w3c);
// @ts-expect-error It could arrive as any text.
requestBaggage(context, { role: "role" }, w3c);
// @ts-expect-error Not listed.
void baggage.read({}).requestId;
