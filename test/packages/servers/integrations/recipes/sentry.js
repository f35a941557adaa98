import * as Sentry from "@sentry/node";
import { context } from "../support/app.js";

Sentry.addEventProcessor((event) => ({
  ...event,
  tags: { requestId: context.get("requestId"), ...event.tags },
}));
