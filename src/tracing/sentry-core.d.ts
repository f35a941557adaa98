// The little that is used of the peer, which is too heavy for the root install.
declare module "@sentry/core" {
  export interface Scope {
    clone(): Scope;
    getPropagationContext(): object;
    setPropagationContext(context: object): void;
    setTransactionName(name?: string): void;
  }

  type Within = <R>(callback: (scope: Scope) => R) => R;
  type WithinGiven = <R>(scope: Scope, callback: (scope: Scope) => R) => R;

  export interface AsyncContextStrategy {
    getCurrentScope(): Scope;
    getIsolationScope(): Scope;
    withScope: Within;
    withSetScope: WithinGiven;
    withIsolationScope: Within;
    withSetIsolationScope: WithinGiven;
  }

  interface Carrier {
    __SENTRY__?: Record<string, { acs?: AsyncContextStrategy } | undefined>;
  }

  export class Client {
    emit(hook: string, ...args: unknown[]): void;
  }

  export const SDK_VERSION: string;
  export function getClient(): Client | undefined;
  export function getMainCarrier(): Carrier;
  export function getAsyncContextStrategy(carrier: Carrier): AsyncContextStrategy;
  export function setAsyncContextStrategy(strategy: AsyncContextStrategy): void;
}
