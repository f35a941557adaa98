// What the Node root and the Fetch root share: options, the id and the first values.
import { refuse } from "../core/arguments.js";
import { LINK, type Link } from "./channel.js";
import { checkScopeOptions, checkType, checkValues } from "./checks.js";
import { checkId, isPlainId, randomId } from "./id.js";
import { createScope, failed, FINISHED, type Ending, type RequestScope } from "./scope.js";
import type { RequestScopeOptions } from "./types.js";

/** One call of an adapter's `requestScope`. `Request` is what the user's functions receive. */
export type Mount<Request> = ReturnType<typeof createMount<Request>>;

type Marked = Record<symbol, RequestScope | undefined>;

export function createMount<Request>(
  context: object,
  overrides: RequestScopeOptions<any, Request> = {},
) {
  const { channel, options } =
    (context as { [LINK]?: Link } | undefined)?.[LINK] ??
    refuse(
      "KEEPCTX_BAD_ARGUMENT",
      "The first argument of requestScope",
      "a context from createRequestContext()",
      context,
    );
  checkScopeOptions(overrides);
  const { carrier: scopes, mark } = channel;
  const settings = { ...options, ...overrides };
  const { defaults, generateId, idHeader, echoHeader = idHeader ?? "x-request-id" } = settings;
  if (defaults !== undefined) checkType("The defaults option", defaults, "function");
  if (generateId !== undefined) checkType("The generateId option", generateId, "function");

  return {
    scopes,
    idHeader: idHeader === undefined ? undefined : headerName("idHeader", idHeader),
    echoHeader: echoHeader !== false && headerName("echoHeader", echoHeader),
    /** `offered` is the value of `idHeader`. */
    chooseId: (request: Request, offered: unknown) =>
      isPlainId(offered) ? offered : generateId ? checkId(generateId(request)) : randomId(),
    /** Makes a scope with no parent, and notes it on `raw`, the platform's own request. */
    open(raw: object, id: string) {
      const scope = createScope();
      scope.values.requestId = id;
      return ((raw as Marked)[mark] = scope);
    },
    /** Adds the first values, and calls `next`. To be called inside the new scope. */
    start<R>(scope: RequestScope, request: Request, id: string, next: () => R) {
      const values = defaults?.(request, id);
      if (values !== undefined) {
        checkValues("The result of defaults", values);
        Object.assign(scope.values, values).requestId = id;
      }
      return next();
    },
    attach: (holder: object, scope: RequestScope) => void ((holder as Marked)[mark] = scope),
    scopeOf: (holder: object) => (holder as Marked)[mark],
  };
}

const headerName = (option: string, name: unknown): string =>
  typeof name === "string" && /^[\w!#$%&'*+.^`|~-]+$/.test(name)
    ? name.toLowerCase()
    : refuse(
        "KEEPCTX_BAD_ARGUMENT",
        `The ${option} option`,
        'a header name like "x-request-id"',
        name,
      );

/** How a request ends once its whole response is sent. */
export const endingOf = (scope: RequestScope, status: number): Ending =>
  scope.failure ?? (status >= 500 ? failed() : FINISHED);
