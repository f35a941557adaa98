// Sentry keeps the session on the isolation scope. A task may have its own scope, but a session is
// the page's: whichever task starts one, every task's errors count towards it.
import type { Scope } from "@sentry/core";
import { pageIsolationScope } from "./sentry-scopes.js";

/** For each task's isolation scope, the session that it and the page last agreed on. */
const agreed = new WeakMap<Scope, object | undefined>();

/** Gives `scope`, with the page's session. One that is set on it later becomes the page's. */
export function withPageSession(scope: Scope): Scope {
  const page = pageIsolationScope();
  if (scope === page) return scope;
  if (!agreed.has(scope)) scope.addScopeListener(() => handToPage(scope));
  const session = page.getSession();
  agreed.set(scope, session);
  if (scope.getSession() !== session) scope.setSession(session);
  return scope;
}

function handToPage(scope: Scope): void {
  const session = scope.getSession();
  if (session === agreed.get(scope)) return;
  agreed.set(scope, session);
  pageIsolationScope().setSession(session);
}
