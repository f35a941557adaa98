// In a browser Sentry keeps one stack of scopes for all tasks. This gives each task its own.
import { startSpan, startSpanManual } from "@sentry/core";
import type { AsyncContextStrategy, Client, Scope, Span, StartSpan } from "@sentry/core";
import { Variable } from "../standards/async-context.js";
import { Fork } from "./sentry-fork.js";
import {
  pageIsolationScope,
  pageScope,
  sentryVersion,
  spanOf,
  withStrategy,
} from "./sentry-scopes.js";
import { withPageSession } from "./sentry-session.js";

interface Task {
  /** There is none in a task that was given the page's own scope. */
  fork?: Fork;
  isolation: Scope;
}

/** Outside any task there is none, and the page's scopes apply. */
const task = /* @__PURE__ */ new Variable<Task | undefined>();

/** Right after the hook for a new page, Sentry asks for the current scope, to name the page on it. */
let naming: Fork | undefined;

/** Forks as Sentry does on Node, except that a task keeps up with the page. */
function createForkingStrategy(): AsyncContextStrategy {
  const forks = new WeakMap<Scope, Fork>();

  function getIsolationScope(): Scope {
    const isolation = task.get()?.isolation;
    return isolation ? withPageSession(isolation) : pageIsolationScope();
  }

  function getCurrentScope(): Scope {
    const fork = task.get()?.fork;
    const isPage = !fork || fork === naming;
    naming = undefined;
    return isPage ? pageScope() : fork.catchUp();
  }

  function forkOf(scope = getCurrentScope().clone()): Fork {
    if (!forks.has(scope)) forks.set(scope, new Fork(scope, task.get()?.fork));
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
      scope === pageScope()
        ? task.run({ isolation: getIsolationScope() }, callback, scope)
        : run(forkOf(scope), callback),
    withIsolationScope: (callback) => run(forkOf(), callback, getIsolationScope().clone()),
    withSetIsolationScope: (isolation, callback) => run(forkOf(), callback, isolation),
    withActiveSpan: (span, callback) => run(forkOf().activate(span ?? undefined), callback),
  };
}

/**
 * Sentry 10 puts a new span straight on the scope, so the task claims it as the callback starts.
 * Sentry 11 goes through `withActiveSpan`, and calls neither of these.
 */
function withSpanStarters(base: AsyncContextStrategy): AsyncContextStrategy {
  const claiming =
    (start: StartSpan): StartSpan =>
    (options, callback) =>
      withStrategy(base, () =>
        start(options, (...args) =>
          withStrategy(full, () => task.get()!.fork!.holdSpanDuring(() => callback(...args))),
        ),
      );
  const full = {
    ...base,
    startSpan: claiming(startSpan),
    startSpanManual: claiming(startSpanManual),
  };
  return full;
}

export const createStrategy = (): AsyncContextStrategy => withSpanStarters(createForkingStrategy());

/**
 * Browser tracing writes the page's trace to the current scope, when it starts the page's span and
 * when that ends. Any task can cause either, even from a timer. The page must not miss it.
 */
export function keepPageSpansOutOfTasks(client: Client): void {
  const { emit } = client;
  client.emit = function (hook, ...args) {
    if (hook !== "startPageLoadSpan" && hook !== "startNavigationSpan") {
      return emit.call(this, hook, ...args);
    }
    const startOnPage = () => task.run(undefined, () => emit.call(this, hook, ...args));
    const fork = task.get()?.fork;
    // Sentry names the page after the hook, except that version 11 names a page load before.
    const isNamed = hook === "startPageLoadSpan" && sentryVersion() > 10;
    if (isNamed) fork?.namePage();
    if (fork) fork.navigate(startOnPage);
    else startOnPage();
    endPageSpanOutsideTasks();
    if (!isNamed) naming = fork;
  };
  endPageSpanOutsideTasks();
}

const pageSpans = new WeakSet<Span>();

function endPageSpanOutsideTasks(): void {
  const span = spanOf(pageScope());
  if (!span || pageSpans.has(span)) return;
  pageSpans.add(span);
  const { end } = span;
  span.end = (...args) => task.run(undefined, () => end.apply(span, args));
}
