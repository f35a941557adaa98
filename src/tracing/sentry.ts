import { getClient, SDK_VERSION, setAsyncContextStrategy, type Client } from "@sentry/core";
import { followsStrategies, installedStrategy, sentryVersion } from "./sentry-scopes.js";
import { withoutPolyfill } from "./sentry-stack.js";
import { createStrategy, keepPageSpansOutOfTasks } from "./sentry-tasks.js";

/** What `Sentry.init` takes in `integrations`. */
export interface KeepctxIntegration {
  name: string;
  setupOnce(): void;
  setup(client: object): void;
}

const OLDEST_VERSION = 10;

let hasWarned: boolean | undefined;

function warnOnce(problem: string, remedy: string): void {
  if (hasWarned) return;
  hasWarned = true;
  console.warn(
    `[keepctx] KEEPCTX_SENTRY_VERSION: keepctx/sentry found @sentry/core ${SDK_VERSION}, which ${problem}, so tasks share their scopes. ${remedy}`,
  );
}

/** Each version of Sentry has a strategy of its own. An SDK built on another may count its own way. */
const isOfThisVersion = (client: Client): boolean =>
  client === getClient() || client.getSdkMetadata?.()?.sdk?.version === SDK_VERSION;

function setUp(client: Client): void {
  if (!isOfThisVersion(client)) {
    return warnOnce("is not the one your Sentry SDK uses", "Install the same version of both.");
  }
  // Sentry's server SDKs bring their own, on which their instrumentation relies.
  if (!installedStrategy()) setAsyncContextStrategy(createStrategy());
  keepPageSpansOutOfTasks(client);
  const options = client.getOptions();
  options.stackParser = withoutPolyfill(options.stackParser);
  // The browser SDK flattens traces, since by itself it cannot tell whose span is active.
  options.parentSpanIsAlwaysRootSpan = false;
}

/**
 * Gives each task in a page its own Sentry scope and active span, and keeps the polyfill out of
 * stack traces. With a Sentry that it cannot work with, it warns once and changes nothing.
 *
 * @example
 * Sentry.init({ dsn, integrations: [keepctxIntegration()] });
 */
export function keepctxIntegration(): KeepctxIntegration {
  const canWork = sentryVersion() >= OLDEST_VERSION && followsStrategies();
  // Not left to `setup`, by when Sentry would keep the warning as a breadcrumb.
  if (!canWork) warnOnce("it cannot work with", "Use Sentry 10 or 11.");
  return {
    name: "Keepctx",
    // Sentry 7 calls this without looking.
    setupOnce() {},
    setup(client) {
      if (canWork) setUp(client as Client);
    },
  };
}
