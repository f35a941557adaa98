// The little that is used of the peer, which is too heavy for the root install.
declare module "@sentry/core" {
  export interface Span {
    isRecording(): boolean;
    end(...args: unknown[]): void;
  }

  interface PropagationContext {
    traceId: string;
    parentSpanId?: string;
  }

  interface Metadata {
    normalizedRequest?: { url?: string } | undefined;
  }

  export class Scope {
    addScopeListener(listener: () => void): void;
    clone(): Scope;
    getClient(): Client | undefined;
    getScopeData(): {
      propagationContext: PropagationContext;
      sdkProcessingMetadata: Metadata;
      transactionName?: string;
    };
    getSession(): object | undefined;
    setClient(client: Client | undefined): void;
    setPropagationContext(context: PropagationContext): void;
    setSDKProcessingMetadata(metadata: Metadata): void;
    setSession(session: object | undefined): void;
    setTransactionName(name?: string): void;
  }

  type Within = <R>(callback: (scope: Scope) => R) => R;
  type WithinGiven = <R>(scope: Scope, callback: (scope: Scope) => R) => R;

  export type StartSpan = <R>(options: object, callback: (...args: unknown[]) => R) => R;

  export interface AsyncContextStrategy {
    getCurrentScope(): Scope;
    getIsolationScope(): Scope;
    withScope: Within;
    withSetScope: WithinGiven;
    withIsolationScope: Within;
    withSetIsolationScope: WithinGiven;
    startSpan?: StartSpan;
    startSpanManual?: StartSpan;
    withActiveSpan?<R>(span: Span | null, callback: (scope: Scope) => R): R;
  }

  interface SentryGlobal {
    __SENTRY__?: Record<string, { acs?: AsyncContextStrategy } | undefined>;
  }

  export interface StackFrame {
    filename?: string;
    lineno?: number;
    colno?: number;
  }

  /** Gives the outermost frame first. */
  export type StackParser = (stack: string, ...options: unknown[]) => StackFrame[];

  export interface Client {
    getOptions(): { parentSpanIsAlwaysRootSpan?: boolean; stackParser: StackParser };
    getSdkMetadata?(): { sdk?: { version?: string } } | undefined;
    emit(hook: string, ...args: unknown[]): void;
  }

  export const SDK_VERSION: string;
  export const startSpan: StartSpan;
  export const startSpanManual: StartSpan;
  export function getClient(): Client | undefined;
  export function getCurrentScope(): Scope;
  export function getIsolationScope(): Scope;
  export function getActiveSpan(): Span | undefined;
  export function getRootSpan(span: Span): Span;
  export function withActiveSpan<R>(span: Span | null, callback: () => R): R;
  export function handleCallbackErrors<R>(run: () => R, onError: () => void, onEnd: () => void): R;
  export function getMainCarrier(): SentryGlobal;
  export function setAsyncContextStrategy(strategy?: Partial<AsyncContextStrategy>): void;
}
