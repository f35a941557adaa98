import { requestScope } from "keepctx/express";
import { context } from "../support/app.js";
import { logger } from "../support/logger.js";

export const middleware = requestScope(context, {
  defaults(req, requestId) {
    const start = performance.now();
    const steps = [];
    context.onEnd(({ outcome }) => {
      logger.info({ requestId, outcome, ms: performance.now() - start, steps }, "request ended");
    });
    return { steps };
  },
});

export async function timed(name, work) {
  const start = performance.now();
  const step = { name };
  context.get("steps")?.push(step);
  try {
    return await work();
  } finally {
    step.ms = performance.now() - start;
  }
}

export const timedFetch = (url, init) => timed(new URL(url).host, () => fetch(url, init));
