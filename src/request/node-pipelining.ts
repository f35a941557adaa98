// Pipelined requests share a socket, and Node works on one response from inside another's calls.
// A request that has its connection to itself pays only for `hasLaterRequest`.
import type { IncomingMessage, ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { detach } from "../snapshot.js";
import { ABORTED, end, whenEnded, type Carrier, type Scope } from "./scope.js";

/** Node's parser holds the latest request. It is `null` once an upgrade has taken the socket. */
type ParsedSocket = Socket & { parser?: { incoming: IncomingMessage | null } | null };

export const hasLaterRequest = ({ parser }: ParsedSocket, req: unknown): boolean =>
  parser !== undefined && parser?.incoming !== req;

/** The names that versions of Node give to their own "finish" listener. */
const HAND_OVER = /^(bound resOnFinish|onResponseFinish)$/;

/**
 * Node's "finish" listener hands the socket to the next response, which may have no scope to hide
 * this one with. So that listener is made to run in none, and keeps its place among the others.
 */
export function detachHandOver(res: ServerResponse): void {
  const listeners = res.rawListeners("finish") as (() => void)[];
  const index = listeners.findIndex(({ name }) => HAND_OVER.test(name));
  for (const listener of listeners.slice(0, index + 1).reverse()) {
    const replacement = listener === listeners[index] ? detached(listener) : listener;
    res.removeListener("finish", listener).prependListener("finish", replacement);
  }
}

const detached = <Args extends unknown[]>(method: (...args: Args) => void) =>
  function (this: unknown, ...args: Args): void {
    detach(Reflect.apply, method, this, args);
  };

/** A string, since the build renames members that start with an underscore. */
const ON_PENDING_DATA = "_onPendingData";

type QueuedResponse = ServerResponse & { [ON_PENDING_DATA]?: (bytes: number) => void };

/** For a response that is still waiting for the socket. */
export function followQueued(
  carrier: Carrier,
  scope: Scope,
  res: QueuedResponse,
  socket: Socket,
): void {
  const { assignSocket, [ON_PENDING_DATA]: onPendingData } = res;
  // This sends what was written so far, so the callbacks of those writes inherit its context.
  res.assignSocket = (...args) => carrier.run(scope, Reflect.apply, assignSocket, res, args);
  // Each write calls this, and it may emit "drain" on the response that has the socket.
  if (onPendingData) res[ON_PENDING_DATA] = detached(onPendingData);

  // The response hears nothing when the socket closes.
  const aborts = queued.get(socket) ?? watchSocket(socket);
  const abort = () => end(carrier, scope, scope.failure ?? ABORTED);
  aborts.add(abort);
  whenEnded(scope, () => aborts.delete(abort));
}

/** One listener serves a socket, however many requests are queued on it. */
const queued = new WeakMap<Socket, Set<() => void>>();

function watchSocket(socket: Socket): Set<() => void> {
  const aborts = new Set<() => void>();
  queued.set(socket, aborts);
  socket.once("close", () => aborts.forEach((abort) => abort()));
  return aborts;
}
