// The socket emits the events of a request and its response, in no request's context or in
// another's. So their `emit` enters the scope, and it also sees the end without adding a listener.
import type { EventEmitter } from "node:events";
import type { IncomingMessage, ServerResponse } from "node:http";
import type { Http2ServerRequest, Http2ServerResponse, ServerHttp2Stream } from "node:http2";
import type { Socket } from "node:net";
import type { Readable } from "node:stream";
import { endingOf } from "./mount.js";
import { detachHandOver, followQueued, hasLaterRequest } from "./node-pipelining.js";
import {
  ABORTED,
  end,
  failed,
  noteFailure,
  type Carrier,
  type Ending,
  type Scope,
} from "./scope.js";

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
  /** Only on HTTP/2. */
  readonly stream: ServerHttp2Stream | undefined;
  /** What was piped in. Fastify destroys the response without passing its error on. */
  source: Readable | undefined;
}

type EmitArguments = [event: string | symbol, ...rest: unknown[]];

export function follow(carrier: Carrier, scope: Scope, req: NodeRequest, res: NodeResponse): void {
  const socket: Socket | undefined = req.socket;
  const stream = req.httpVersionMajor === 2 ? (req as Http2ServerRequest).stream : undefined;
  // Bound functions, since a closure for each request slows a server that does little else.
  req.emit = emitInScope.bind({ carrier, scope, emitter: req, emit: req.emit });
  const followed: FollowedResponse = {
    carrier,
    scope,
    emitter: res,
    emit: res.emit,
    socket,
    stream,
    source: undefined,
  };
  res.emit = emitAndEnd.bind(followed);

  if (res.writableEnded && res.writableFinished) {
    end(carrier, scope, endingOf(scope, res.statusCode));
  } else if (socket?.destroyed) end(carrier, scope, ABORTED);
  else if (stream) followStream(followed, stream);
  else if (!res.socket && socket) followQueued(carrier, scope, res as ServerResponse, socket);
}

/** What an HTTP/2 response does not tell by its events. */
function followStream(followed: FollowedResponse, stream: ServerHttp2Stream): void {
  const { carrier, scope, emitter: res } = followed;
  // The response keeps no error, and the stream's may as well come from the client.
  const destroy: (error?: Error) => unknown = res.destroy;
  res.destroy = (error?: Error): any => {
    const cause = error ?? followed.source?.errored;
    if (cause && !stream.closed) noteFailure(scope, cause);
    return destroy.call(res, error);
  };
  // The response to HEAD emits nothing until `end` is called, even once its stream has closed.
  if (res.req.method === "HEAD") {
    stream.once("close", () => end(carrier, scope, decideEnding(followed, true)));
  }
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
  if (event === "finish" && this.socket && hasLaterRequest(this.socket, this.emitter.req)) {
    detachHandOver(this.emitter as ServerResponse);
  }
  if ((event !== "finish" && event !== "close") || this.scope.ending) {
    return emitInScope.apply(this, args);
  }
  // Decided ahead of the listeners, which tear streams down with errors of their own.
  const ending = decideEnding(this, event === "finish");
  try {
    return emitInScope.apply(this, args);
  } finally {
    end(this.carrier, this.scope, ending);
  }
}

function decideEnding(followed: FollowedResponse, hasFinished: boolean): Ending {
  const { scope, emitter: res } = followed;
  if (hasFinished && !isCut(followed)) return endingOf(scope, res.statusCode);
  return scope.failure ?? whyCut(followed);
}

/** "finish" also follows a last write that failed, and any end of an HTTP/2 stream. */
const isCut = ({ stream, socket }: FollowedResponse) =>
  stream ? stream.aborted || stream.rstCode || !stream.headersSent : socket?.destroyed;

function whyCut({ emitter: res, socket, source }: FollowedResponse): Ending {
  const error = res.errored ?? source?.errored;
  // Destroying the response hands its error to the socket. Any other there means the client left.
  const hasLeft = socket?.readableEnded || (socket?.errored && socket.errored !== error);
  return error && !hasLeft ? failed(error) : ABORTED;
}
