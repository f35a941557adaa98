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
import { Fork } from "./sentry-fork.js";

interface Task {
  /** There is none in a task that was given the page's own scope. */
  fork?: Fork;
  isolation: Scope;
}

/** Outside any task there is none, and the page's scopes apply. */
const task = /* @__PURE__ */ new Variable<Task | undefined>();

/** Right after its navigation hook, Sentry asks for the current scope, to name the new page on it. */
let naming: Fork | undefined;

/** Forks as Sentry does on Node, except that a task keeps up with the page. */
function strategyOver(page: AsyncContextStrategy): AsyncContextStrategy {
  const forks = new WeakMap<Scope, Fork>();
  const getIsolationScope = () => task.get()?.isolation ?? page.getIsolationScope();

  function getCurrentScope(): Scope {
    const fork = task.get()?.fork;
    const isPage = !fork || fork === naming;
    naming = undefined;
    return isPage ? page.getCurrentScope() : fork.catchUp();
  }

  function forkOf(scope = getCurrentScope().clone()): Fork {
    if (!forks.has(scope)) forks.set(scope, new Fork(scope, page, task.get()?.fork));
    return forks.get(scope)!;
  }

  const run = <R>(fork: Fork, callback: (scope: Scope) => R, isolation?: Scope) =>
    fork.holdSpanDuring(() =>
      task.run(
        { fork, isolation: isolation ?? getIsolationScope() },
        callback,
        isolation ?? fork.scope,
      ),
    );

  return {
    getCurrentScope,
    getIsolationScope,
    withScope: (callback) => run(forkOf(), callback),
    withSetScope: (scope, callback) =>
      scope === page.getCurrentScope()
        ? task.run({ isolation: getIsolationScope() }, callback, scope)
        : run(forkOf(scope), callback),
    withIsolationScope: (callback) => run(forkOf(), callback, getIsolationScope().clone()),
    withSetIsolationScope: (isolation, callback) => run(forkOf(), callback, isolation),
    withActiveSpan: (span, callback) => run(forkOf().activate(span ?? undefined), callback),
  };
}

/** Browser tracing writes the page's trace to the current scope in these. */
const PAGE_HOOKS = ["startPageLoadSpan", "startNavigationSpan", "beforeIdleSpanEnd"];

/** Any task can set off such a hook, even from a timer that outlives it. The page must not miss it. */
function keepPageHooksOutOfTasks(client: Client): void {
  const { emit } = client;
  client.emit = function (hook, ...args) {
    const fork = PAGE_HOOKS.includes(hook) && task.get()?.fork;
    if (!fork) return emit.call(this, hook, ...args);
    const onPage = () => task.run(undefined, () => emit.call(this, hook, ...args));
    if (hook === "beforeIdleSpanEnd") return onPage();
    // Sentry names a page load before its hook, and a navigation after.
    if (hook === "startPageLoadSpan") fork.namePage();
    fork.navigate(onPage);
    if (hook === "startNavigationSpan") naming = fork;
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
    // The browser SDK flattens traces, since by itself it cannot tell whose span is active.
    (client as Client).getOptions().parentSpanIsAlwaysRootSpan = false;
  },
});
