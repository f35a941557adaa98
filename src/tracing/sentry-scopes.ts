// Reaches Sentry's scopes and spans by lending it a strategy for one call. Its exports for that came
// during version 10, and an import that a version lacks would fail the app's build. So all files
// here import only what versions 7 to 11 have.
import {
  getActiveSpan,
  getCurrentScope,
  getIsolationScope,
  getMainCarrier,
  Scope,
  SDK_VERSION,
  setAsyncContextStrategy,
  withActiveSpan,
  type AsyncContextStrategy,
  type Span,
} from "@sentry/core";

export const sentryVersion = (): number => parseInt(SDK_VERSION);

/** There is none while Sentry uses its default, one stack of scopes for the whole page. */
export const installedStrategy = (): Partial<AsyncContextStrategy> | undefined =>
  getMainCarrier().__SENTRY__?.[SDK_VERSION]?.acs;

/** Gives Sentry `strategy` for the length of one synchronous call. */
export function withStrategy<R>(
  strategy: Partial<AsyncContextStrategy> | undefined,
  call: () => R,
): R {
  const installed = installedStrategy();
  setAsyncContextStrategy(strategy);
  try {
    return call();
  } finally {
    setAsyncContextStrategy(installed);
  }
}

/** A strategy that never forks. */
const pinnedTo = (scope: Scope): Partial<AsyncContextStrategy> => ({
  getCurrentScope: () => scope,
  withScope: (callback) => callback(scope),
});

export const pageScope = (): Scope => withStrategy(undefined, getCurrentScope);

export const pageIsolationScope = (): Scope => withStrategy(undefined, getIsolationScope);

export const spanOf = (scope: Scope): Span | undefined =>
  withStrategy(pinnedTo(scope), getActiveSpan);

export const setSpan = (scope: Scope, span: Span | undefined): void =>
  withStrategy(pinnedTo(scope), () => withActiveSpan(span ?? null, () => {}));

/** Sentry promises nothing of its strategies, so a later version may treat them otherwise. */
export function followsStrategies(): boolean {
  try {
    const [scope, span] = [new Scope(), {} as Span];
    setSpan(scope, span);
    return spanOf(scope) === span && spanOf(new Scope()) === undefined;
  } catch {
    return false;
  }
}
