// The root of every adapter that has Node's `(req, res)`.
import type { EventEmitter } from "node:events";
import type { IncomingMessage, ServerResponse } from "node:http";
import type { Http2ServerRequest, Http2ServerResponse } from "node:http2";
import type { Socket } from "node:net";
import type { Readable } from "node:stream";
import { endingOf, type Mount } from "./mount.js";
import { ABORTED, end, failed, isInside, whenEnded } from "./scope.js";
import type { Carrier, Ending, Scope } from "./scope.js";

export type NodeRequest = IncomingMessage | Http2ServerRequest;
export type NodeResponse = ServerResponse | Http2ServerResponse;

/**
 * Calls `next` in the request's scope, which it opens unless an earlier mount has.
 * @param reply Takes the id in place of `res`, where a framework keeps its own headers.
 */
export function enterRequest<Request, R>(
  mount: Mount<Request>,
  req: NodeRequest,
  res: NodeResponse,
  request: Request,
  next: () => R,
  reply?: { header(name: string, value: string): unknown },
): R {
  const { carrier, idHeader, echoHeader } = mount;
  const opened = mount.scopeOf(req);
  if (opened) return isInside(carrier, opened) ? next() : carrier.run(opened, next);

  const id = mount.chooseId(request, idHeader && req.headers[idHeader]);
  if (echoHeader && !res.headersSent) {
    if (reply) reply.header(echoHeader, id);
    else res.setHeader(echoHeader, id);
  }
  const scope = mount.open(req, id);
  follow(carrier, scope, req, res);
  return carrier.run(scope, () => {
    mount.addDefaults(scope, request, id);
    return next();
  });
}

/** Makes the request end as failed, once the framework has dealt with `error`. */
export function noteFailure(mount: Mount<never>, req: NodeRequest, error: unknown): void {
  const scope = mount.scopeOf(req);
  if (scope) scope.failure ??= failed(error);
}

/**
 * The socket emits these objects' events, in no request's context or in another's. So `emit` enters
 * the scope, and it also sees the response end without adding a listener.
 */
function follow(carrier: Carrier, scope: Scope, req: NodeRequest, res: NodeResponse): void {
  const { socket, emit: emitOnRequest } = req as IncomingMessage;
  const { emit: emitOnResponse } = res as EventEmitter;
  let source: Readable | undefined;

  // V8 allocates a function that is written straight into a property as long-lived. It would keep
  // each request from the young collector, so these are declared apart.
  req.emit = emitForRequest;
  res.emit = emitForResponse;

  function emitForRequest(this: EventEmitter, ...args: EmitArguments) {
    return emitInScope(carrier, scope, this, emitOnRequest, args);
  }

  function emitForResponse(this: EventEmitter, ...args: EmitArguments) {
    const event = args[0];
    let ending: Ending | undefined;
    if (event === "pipe") source = args[1] as Readable;
    else if ((event === "finish" || event === "close") && !scope.ending) {
      // Decided ahead of the listeners, which tear streams down with errors of their own.
      ending =
        event === "finish" && !isCut(res, socket)
          ? endingOf(scope, res.statusCode)
          : (scope.failure ?? whyCut(res, socket, source));
    }
    try {
      return emitInScope(carrier, scope, this, emitOnResponse, args);
    } finally {
      if (ending) end(carrier, scope, ending);
    }
  }

  if (res.writableEnded && res.writableFinished) {
    end(carrier, scope, endingOf(scope, res.statusCode));
  } else if (socket?.destroyed) end(carrier, scope, ABORTED);
  else if (!res.socket && socket) abortWithSocket(carrier, scope, socket);
}

type EmitArguments = [event: string | symbol, ...rest: unknown[]];

function emitInScope(
  carrier: Carrier,
  scope: Scope,
  emitter: EventEmitter,
  emit: EventEmitter["emit"],
  args: EmitArguments,
): boolean {
  return emitter.listenerCount(args[0]) === 0 || carrier.tryUse() === scope
    ? emit.apply(emitter, args)
    : carrier.run(scope, Reflect.apply, emit, emitter, args);
}

/** "finish" also follows a last write that failed, and any end of an HTTP/2 stream. */
const isCut = (res: NodeResponse, socket?: Socket) =>
  "stream" in res ? res.stream.aborted || res.stream.rstCode : socket?.destroyed;

/** @param source What was piped in. Fastify destroys the response without passing its error on. */
function whyCut(res: NodeResponse, socket?: Socket, source?: Readable): Ending {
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
