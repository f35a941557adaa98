// In a browser Sentry keeps one stack of scopes for all tasks. This gives each task its own.
import {
  Client,
  getAsyncContextStrategy,
  getClient,
  getMainCarrier,
  SDK_VERSION,
  setAsyncContextStrategy,
  type AsyncContextStrategy,
  type Scope,
} from "@sentry/core";
import { Variable } from "../standards/async-context.js";

/** A task's scopes. Outside any task there are none, and the page's apply. */
const task = /* @__PURE__ */ new Variable<{ current: Scope; isolation: Scope } | undefined>();

/** Forks as Sentry does on Node, except that a task stays in the page's trace. */
function strategyOver(page: AsyncContextStrategy): AsyncContextStrategy {
  const getCurrentScope = () => task.get()?.current ?? page.getCurrentScope();
  const getIsolationScope = () => task.get()?.isolation ?? page.getIsolationScope();
  const withSetScope = <R>(current: Scope, callback: (scope: Scope) => R) =>
    task.run({ current, isolation: getIsolationScope() }, callback, current);
  const withSetIsolationScope = <R>(isolation: Scope, callback: (scope: Scope) => R) =>
    task.run({ current: getCurrentScope().clone(), isolation }, callback, isolation);
  return {
    getCurrentScope,
    getIsolationScope,
    withSetScope,
    withSetIsolationScope,
    withScope: (callback) => withSetScope(getCurrentScope().clone(), callback),
    withIsolationScope: (callback) => withSetIsolationScope(getIsolationScope().clone(), callback),
  };
}

/** Browser tracing writes the page's trace to the current scope in these. */
const PAGE_HOOKS = ["startPageLoadSpan", "startNavigationSpan", "beforeIdleSpanEnd"];

/** Any task can set off such a hook, even from a timer that outlives it. The page must not miss it. */
function keepPageHooksOutOfTasks(client: Client): void {
  const { emit } = client;
  client.emit = function (hook, ...args) {
    const scope = PAGE_HOOKS.includes(hook) && task.get()?.current;
    if (!scope) return emit.call(this, hook, ...args);
    task.run(undefined, () => {
      emit.call(this, hook, ...args);
      if (hook === "beforeIdleSpanEnd") return;
      // The task that navigated is on the new page too. Sentry goes on to name only that one's scope.
      const page = getAsyncContextStrategy(getMainCarrier()).getCurrentScope();
      page.setTransactionName((args[0] as { name?: string }).name);
      scope.setPropagationContext({ ...page.getPropagationContext() });
    });
  };
}

export interface KeepctxIntegration {
  name: string;
  setup(client: object): void;
}

/** `Sentry.init({ integrations: [keepctxIntegration()] })` */
export const keepctxIntegration = (): KeepctxIntegration => ({
  name: "Keepctx",
  setup(client) {
    // Each version of Sentry has a strategy of its own.
    if (!(client instanceof Client) && client !== getClient()) {
      return console.warn(
        `[keepctx] keepctx/sentry found @sentry/core ${SDK_VERSION}, which is not the one your Sentry SDK uses, so tasks share their scopes. Install the same version of both.`,
      );
    }
    const carrier = getMainCarrier();
    // Sentry's server SDKs bring their own, on which their instrumentation relies.
    if (!carrier.__SENTRY__?.[SDK_VERSION]?.acs) {
      setAsyncContextStrategy(strategyOver(getAsyncContextStrategy(carrier)));
    }
    keepPageHooksOutOfTasks(client as Client);
  },
});
