// Sentry forks a scope by copying it, which is enough for a request. A page moves on under its tasks.
import { getRootSpan, handleCallbackErrors, type Scope, type Span } from "@sentry/core";
import { pageScope, setSpan, spanOf } from "./sentry-scopes.js";

/** A span that a task made active, or none. While the claim holds, it hides the page's. */
interface Claim {
  span: Span | undefined;
  holds(): boolean;
}

type State = ReturnType<typeof stateOf>;

/** The part of a scope that belongs to the page. */
function stateOf(scope: Scope) {
  const { propagationContext, transactionName, sdkProcessingMetadata } = scope.getScopeData();
  return {
    client: scope.getClient(),
    name: transactionName,
    request: sdkProcessingMetadata.normalizedRequest,
    span: spanOf(scope),
    trace: propagationContext,
  };
}

const pageState = (): State => stateOf(pageScope());

/** Sentry copies a trace's object freely, so it is compared by value. */
const isSameTrace = ({ trace: a }: State, { trace: b }: State) =>
  a.traceId === b.traceId && a.parentSpanId === b.parentSpanId;

/** A task's scope, which keeps up with the page's. */
export class Fork {
  readonly scope: Scope;
  /** What the scope last inherited. Where it now holds something else, the task has set its own. */
  #inherited: State;
  /** The innermost is first. */
  #claims: Claim[];

  constructor(scope: Scope, parent: Fork | undefined) {
    this.scope = scope;
    this.#inherited = parent ? { ...parent.#inherited } : pageState();
    this.#claims = parent ? parent.#claims : [];
    // A scope from another trace has no use for the span of the page, or of the task around it.
    const own = stateOf(scope);
    if (!isSameTrace(own, parent ? stateOf(parent.scope) : this.#inherited))
      this.#keepSpan(own.span);
  }

  /** Gives the scope, with whatever has changed on the page and is not the task's own. */
  catchUp(): Scope {
    const { scope } = this;
    const [own, inherited, page] = [stateOf(scope), this.#inherited, pageState()];
    this.#claims = this.#claims.filter((claim) => claim.holds());
    const next = { ...page, span: (this.#claims[0] ?? page).span };
    const take = <K extends keyof State>(key: K, isInherited = own[key] === inherited[key]) => {
      const isDue = isInherited && inherited[key] !== next[key];
      if (isDue) inherited[key] = next[key];
      return isDue;
    };

    if (take("client")) scope.setClient(next.client);
    if (take("span")) setSpan(scope, next.span);
    // A span reads its trace and URL from its scope when it ends, so these wait for the task's own.
    const span = spanOf(scope);
    if (!span || span === page.span) {
      if (take("trace", isSameTrace(own, inherited)))
        scope.setPropagationContext({ ...next.trace });
      if (take("request", own.request?.url === inherited.request?.url)) {
        scope.setSDKProcessingMetadata({ normalizedRequest: next.request });
      }
    }
    // This is last, as it calls the scope's listeners.
    if (take("name")) scope.setTransactionName(next.name);
    return scope;
  }

  activate(span: Span | undefined): this {
    setSpan(this.scope, span);
    // Even the page's span is the task's own, once it is asked for.
    if (span) this.#inherited.span = undefined;
    else this.#keepSpan(undefined);
    return this;
  }

  /**
   * Claims a span that the scope did not inherit, while it records or `callback` runs. One that is
   * not sampled never records, and does not tell when it ends.
   */
  holdSpanDuring<R>(callback: () => R): R {
    const span = spanOf(this.scope);
    if (!span || span === this.#inherited.span) return callback();

    let isDone = false;
    const before = pageState();
    const isOnPage = getRootSpan(span) === before.span;
    // A navigation ends the old page's spans, even those whose callbacks go on.
    const isLeftBehind = () => isOnPage && !isSameTrace(before, pageState());
    const holds = () => span.isRecording() || !(isDone || isLeftBehind());
    this.#claims = [{ span, holds }, ...this.#claims];
    this.#inherited.span = span;
    return handleCallbackErrors(
      callback,
      () => {},
      () => (isDone = true),
    );
  }

  namePage(): void {
    pageScope().setTransactionName(stateOf(this.scope).name);
  }

  /** The task that moves the page gives up what it had set, as Sentry would write over that. */
  navigate(movePage: () => void): void {
    const [own, before] = [stateOf(this.catchUp()), pageState()];
    movePage();
    const after = pageState();
    // A redirect changes only the name, and with tracing off a page has no span.
    this.#inherited = isSameTrace(before, after) ? { ...this.#inherited, name: own.name } : own;
    if (after.span && after.span !== before.span) this.#claims = [];
  }

  #keepSpan(span: Span | undefined): void {
    this.#claims = [{ span, holds: () => true }];
    this.#inherited.span = span;
  }
}
