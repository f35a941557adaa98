// Pipelined requests share a socket, and the host works on one response from inside another's
// calls. Nothing public tells which calls do, so each one that might is made outside the scope.
import type { ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { runIn, whenEnded, type ScopeContext, type Method, type RequestScope } from "../scope.js";

/**
 * Whether it is certain that no request waits behind `req`, so that nothing needs guarding. That
 * saves about 4% of a small request. Only Node's private parser tells (20 to 26), so anything
 * unexpected there counts as no. The keep-alive timer then starts in the scope, and holds it until
 * the next request replaces that timer.
 */
export const isLastOnSocket = (socket: Socket | undefined, req: unknown): boolean =>
  !!req && (socket as { parser?: { incoming?: unknown } } | undefined)?.parser?.incoming === req;

/**
 * One of the `early` listeners, which were there before the scope, hands the socket to the next
 * response. So they run in no scope, until one of them has taken the socket from this response.
 */
export function guardHandOver(scopes: ScopeContext, res: ServerResponse, early: unknown[]): void {
  const listeners = res.listeners("finish");
  const isKnown = early.every((listener) => listeners.includes(listener as Method));
  const last = isKnown ? listeners.indexOf(early.at(-1) as Method) : listeners.length - 1;
  const raw = res.rawListeners("finish") as Method[];
  const { socket } = res;
  // Tracers patch these on the response itself, to bind each listener to their own context.
  const { removeListener, prependListener }: ServerResponse = Object.getPrototypeOf(res);
  for (let i = last; i >= 0; i--) {
    const listener = raw[i]!;
    const guarded = (...args: unknown[]) =>
      socket && res.socket !== socket
        ? listener.apply(res, args)
        : runIn(scopes, undefined, listener, res, args);
    guarded.listener = listeners[i];
    const isSuspect = !isKnown || early.includes(listeners[i]);
    removeListener.call(res, "finish", listener);
    prependListener.call(res, "finish", isSuspect ? guarded : listener);
  }
}

/** Each of these may emit "drain" on the response that has the socket. */
const WRITES = [
  "write",
  "end",
  "flushHeaders",
  "writeContinue",
  "writeEarlyHints",
  "writeProcessing",
];

/** For a response that has no socket yet. */
export function guardQueued(
  scopes: ScopeContext,
  scope: RequestScope,
  res: Record<string, any>,
): void {
  const inScope =
    (method: Method) =>
    (...args: unknown[]) =>
      runIn(scopes, scope, method, res, args);
  // This sends what was written so far.
  res.assignSocket &&= inScope(res.assignSocket);
  for (const name of WRITES) {
    const write: Method = res[name];
    res[name] &&= (...args: unknown[]) => {
      if (res.socket) return write.apply(res, args);
      // The first write calls this, which is where middleware adds its last headers.
      const { writeHead } = res;
      const scoped = (res.writeHead = inScope(writeHead));
      const bound = args.map((arg) => (typeof arg === "function" ? inScope(arg as Method) : arg));
      try {
        return runIn(scopes, undefined, write, res, bound);
      } finally {
        if (res.writeHead === scoped) res.writeHead = writeHead;
      }
    };
  }
}

/** One listener serves a socket, however many requests are queued on it. */
const waiting = new WeakMap<Socket, Set<() => void>>();

export function whenClosed(socket: Socket, scope: RequestScope, callback: () => void): void {
  const callbacks = waiting.get(socket) ?? new Set();
  if (!waiting.has(socket)) socket.once("close", () => callbacks.forEach((each) => each()));
  waiting.set(socket, callbacks.add(callback));
  whenEnded(scope, () => callbacks.delete(callback));
}
