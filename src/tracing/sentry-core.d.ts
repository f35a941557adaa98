// The little that is used of the peer, which is too heavy for the root install.
declare module "@sentry/core" {
  export interface Span {
    isRecording(): boolean;
  }

  interface PropagationContext {
    traceId: string;
    parentSpanId?: string;
  }

  interface Metadata {
    normalizedRequest?: { url?: string } | undefined;
  }

  export interface Scope {
    clone(): Scope;
    getClient(): Client | undefined;
    getScopeData(): {
      propagationContext: PropagationContext;
      sdkProcessingMetadata: Metadata;
      transactionName?: string;
    };
    setClient(client: Client | undefined): void;
    setPropagationContext(context: PropagationContext): void;
    setSDKProcessingMetadata(metadata: Metadata): void;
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
    withActiveSpan?<R>(span: Span | null, callback: (scope: Scope) => R): R;
  }

  interface Carrier {
    __SENTRY__?: Record<string, { acs?: AsyncContextStrategy } | undefined>;
  }

  export class Client {
    getOptions(): { parentSpanIsAlwaysRootSpan?: boolean };
    emit(hook: string, ...args: unknown[]): void;
  }

  export const SDK_VERSION: string;
  export function getClient(): Client | undefined;
  export function getActiveSpan(scope: Scope): Span | undefined;
  export function getRootSpan(span: Span): Span;
  export function _INTERNAL_setSpanForScope(scope: Scope, span: Span | undefined): void;
  export function handleCallbackErrors<R>(run: () => R, onError: () => void, onEnd: () => void): R;
  export function getMainCarrier(): Carrier;
  export function getAsyncContextStrategy(carrier: Carrier): AsyncContextStrategy;
  export function setAsyncContextStrategy(strategy: AsyncContextStrategy): void;
}
