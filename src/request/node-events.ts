// The socket emits the events of a request and its response, in no request's context or in
// another's. So their `emit` enters the scope, and it also sees the end without adding a listener.
import type { EventEmitter } from "node:events";
import type { IncomingMessage, ServerResponse } from "node:http";
import type { Http2ServerRequest, Http2ServerResponse } from "node:http2";
import type { Socket } from "node:net";
import type { Readable } from "node:stream";
import { endingOf } from "./mount.js";
import { ABORTED, end, failed, whenEnded, type Carrier, type Ending, type Scope } from "./scope.js";

export type NodeRequest = IncomingMessage | Http2ServerRequest;
export type NodeResponse = ServerResponse | Http2ServerResponse;

interface Followed {
  readonly carrier: Carrier;
  readonly scope: Scope;
  readonly emitter: EventEmitter;
  /** The method that was replaced. */
  readonly emit: EventEmitter["emit"];
}

interface FollowedResponse extends Followed {
  readonly emitter: NodeResponse;
  readonly socket: Socket | undefined;
  /** What was piped in. Fastify destroys the response without passing its error on. */
  source: Readable | undefined;
}

type EmitArguments = [event: string | symbol, ...rest: unknown[]];

export function follow(carrier: Carrier, scope: Scope, req: NodeRequest, res: NodeResponse): void {
  const socket: Socket | undefined = req.socket;
  // Closures in place of `bind` take about 2% from the throughput of a server that does little else.
  req.emit = emitInScope.bind({ carrier, scope, emitter: req, emit: req.emit });
  res.emit = emitAndEnd.bind({
    carrier,
    scope,
    emitter: res,
    emit: res.emit,
    socket,
    source: undefined,
  });

  if (res.writableEnded && res.writableFinished) {
    end(carrier, scope, endingOf(scope, res.statusCode));
  } else if (socket?.destroyed) end(carrier, scope, ABORTED);
  else if (!res.socket && socket) abortWithSocket(carrier, scope, socket);
}

function emitInScope(this: Followed, ...args: EmitArguments): boolean {
  const { carrier, scope, emitter, emit } = this;
  return emitter.listenerCount(args[0]) === 0 || carrier.tryUse() === scope
    ? emit.apply(emitter, args)
    : carrier.run(scope, Reflect.apply, emit, emitter, args);
}

function emitAndEnd(this: FollowedResponse, ...args: EmitArguments): boolean {
  const event = args[0];
  if (event === "pipe") this.source = args[1] as Readable;
  if ((event !== "finish" && event !== "close") || this.scope.ending) {
    return emitInScope.apply(this, args);
  }
  // Decided ahead of the listeners, which tear streams down with errors of their own.
  const ending =
    event === "finish" && !isCut(this)
      ? endingOf(this.scope, this.emitter.statusCode)
      : (this.scope.failure ?? whyCut(this));
  try {
    return emitInScope.apply(this, args);
  } finally {
    end(this.carrier, this.scope, ending);
  }
}

/** "finish" also follows a last write that failed, and any end of an HTTP/2 stream. */
const isCut = ({ emitter: res, socket }: FollowedResponse) =>
  "stream" in res ? res.stream.aborted || res.stream.rstCode : socket?.destroyed;

function whyCut({ emitter: res, socket, source }: FollowedResponse): Ending {
  const error = res.errored ?? source?.errored;
  // Destroying the response hands its error to the socket. Any other there means the client left.
  const hasLeft = socket?.readableEnded || (socket?.errored && socket.errored !== error);
  return error && !hasLeft ? failed(error) : ABORTED;
}

/** One listener serves a socket, however many requests are queued on it. */
const queued = new WeakMap<Socket, Set<() => void>>();

/** A pipelined response that is still waiting for the socket hears nothing when that closes. */
function abortWithSocket(carrier: Carrier, scope: Scope, socket: Socket): void {
  const aborts = queued.get(socket) ?? watchSocket(socket);
  const abort = () => end(carrier, scope, scope.failure ?? ABORTED);
  aborts.add(abort);
  whenEnded(scope, () => aborts.delete(abort));
}

function watchSocket(socket: Socket): Set<() => void> {
  const aborts = new Set<() => void>();
  queued.set(socket, aborts);
  socket.once("close", () => aborts.forEach((abort) => abort()));
  return aborts;
}
