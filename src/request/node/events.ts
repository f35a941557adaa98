// The socket emits the events of a request and its response, in no request's context or in
// another's. So their `emit` enters the scope, and it also sees the end without adding a listener.
// A mock may lack any member.
import type { EventEmitter } from "node:events";
import type { IncomingMessage, ServerResponse } from "node:http";
import type { Http2ServerRequest, Http2ServerResponse, ServerHttp2Stream } from "node:http2";
import type { Socket } from "node:net";
import type { Readable } from "node:stream";
import { endingOf } from "../mount.js";
import { guardHandOver, guardQueued, isLastOnSocket, whenClosed } from "./pipelining.js";
import { ABORTED, end, failed, FINISHED, noteFailure, runIn } from "../scope.js";
import type { ScopeContext, Ending, RequestScope } from "../scope.js";

export type NodeRequest = (IncomingMessage | Http2ServerRequest) & { upgrade?: boolean };
export type NodeResponse = ServerResponse | Http2ServerResponse;

interface Followed {
  readonly scopes: ScopeContext;
  readonly scope: RequestScope;
  readonly emitter: EventEmitter;
  /** The method that was replaced. */
  readonly emit: EventEmitter["emit"];
}

type FollowedResponse = ReturnType<typeof describe>;
type EmitArguments = [event: string | symbol, ...rest: unknown[]];

function describe(scopes: ScopeContext, scope: RequestScope, req: NodeRequest, res: NodeResponse) {
  const socket: Socket | undefined = req.socket ?? res.socket;
  // No request follows an upgrade, or comes from a socket that cannot be read.
  const isShared = req.httpVersionMajor === 1 && !req.upgrade && (res.socket ?? socket)?.read;
  return {
    scopes,
    scope,
    emitter: res,
    emit: res.emit as Followed["emit"],
    socket: socket as Socket | undefined,
    stream: req.httpVersionMajor === 2 ? (req as Http2ServerRequest).stream : undefined,
    /** Only where another response may be next: the "finish" listeners that came before the scope. */
    early: isShared ? res.listeners?.("finish") : undefined,
    /** Only if the client asks for an upgrade: what the socket had sent, ahead of any answer. */
    sentBefore: req.upgrade ? 0 : req.headers?.upgrade ? (socket?.bytesWritten ?? 0) : undefined,
    /** What was piped in. Fastify destroys the response without passing its error on. */
    source: undefined as Readable | undefined,
  };
}

export function follow(
  scopes: ScopeContext,
  scope: RequestScope,
  req: NodeRequest,
  res: NodeResponse,
): void {
  const followed = describe(scopes, scope, req, res);
  const { socket, stream, early } = followed;
  // Bound functions, since a closure for each request slows a server that does little else.
  req.emit &&= emitOnRequest.bind({ scopes, scope, emitter: req, emit: req.emit });
  res.emit &&= emitOnResponse.bind(followed);

  if (res.writableEnded && res.writableFinished) {
    end(scopes, scope, endingOf(scope, res.statusCode));
  } else if (socket?.destroyed) end(scopes, scope, ABORTED);
  else if (stream) followStream(followed, stream);
  else if (!res.socket && socket && (early || req.upgrade)) {
    if (early) guardQueued(scopes, scope, res);
    // The response hears nothing when a socket that it does not have closes.
    whenClosed(socket, scope, () => end(scopes, scope, decideEnding(followed, false)));
  }
}

/** What an HTTP/2 response does not tell by its events. */
function followStream(followed: FollowedResponse, stream: ServerHttp2Stream): void {
  const { scopes, scope, emitter: res } = followed;
  // The response keeps no error, and the stream's may as well come from the client.
  const destroy: (error?: Error) => unknown = res.destroy;
  res.destroy = (error?: Error): any => {
    const cause = error ?? followed.source?.errored;
    if (cause && !stream.closed) noteFailure(scope, cause);
    return destroy.call(res, error);
  };
  // The response to HEAD emits nothing until `end` is called, even once its stream has closed.
  if (res.req.method === "HEAD") {
    stream.once("close", () => end(scopes, scope, decideEnding(followed, true)));
  }
}

// A request emits about ten events, so their arguments are gathered once and passed on as a list.
function emitOnRequest(this: Followed, ...args: EmitArguments): boolean {
  return emitInScope(this, args);
}

function emitOnResponse(this: FollowedResponse, ...args: EmitArguments): boolean {
  const event = args[0];
  // V8 compares strings quickly only where it has met no symbol, and Node emits some.
  if (typeof event !== "string") return emitInScope(this, args);
  if (event === "finish" || (event === "close" && !this.scope.ending)) return emitLast(this, args);
  if (event === "pipe") this.source = args[1] as Readable;
  return emitInScope(this, args);
}

function emitInScope({ scopes, scope, emitter, emit }: Followed, args: EmitArguments): boolean {
  return emitter.listenerCount?.(args[0]) === 0
    ? emit.apply(emitter, args)
    : runIn(scopes, scope, emit, emitter, args);
}

/** Emits "finish" or "close", and ends the scope. */
function emitLast(followed: FollowedResponse, args: EmitArguments): boolean {
  const { scopes, scope, emitter: res, early } = followed;
  const hasFinished = args[0] === "finish";
  // Decided ahead of the listeners, which tear streams down with errors of their own.
  const ending = scope.ending ?? decideEnding(followed, hasFinished);
  try {
    if (hasFinished && early && !isLastOnSocket(followed.socket, res.req)) {
      // A lone listener is the server's, and needs no telling apart.
      if (early.length === 1 && res.listenerCount("finish") === 1) {
        return runIn(scopes, undefined, followed.emit, res, args);
      }
      guardHandOver(scopes, res as ServerResponse, early);
    }
    return emitInScope(followed, args);
  } finally {
    end(scopes, scope, ending);
  }
}

function decideEnding(followed: FollowedResponse, hasFinished: boolean): Ending {
  const { scope, emitter: res, socket } = followed;
  if (hasFinished && !isCut(followed)) return endingOf(scope, res.statusCode);
  if (isUpgraded(followed)) return scope.failure ?? FINISHED;
  // Deno lets the handler fail on an upload that was cut, before it closes the response.
  if (socket?.readableEnded && res.req?.complete === false) return ABORTED;
  return scope.failure ?? whyCut(followed);
}

/** A WebSocket server answers on the socket, and leaves the response unused. */
const isUpgraded = ({ emitter: res, socket, sentBefore }: FollowedResponse) =>
  sentBefore !== undefined && !res.headersSent && socket?.bytesWritten !== sentBefore;

/** "finish" also follows a last write that failed, and any end of an HTTP/2 stream. */
const isCut = ({ stream, socket }: FollowedResponse) =>
  stream ? stream.aborted || stream.rstCode || !stream.headersSent : socket?.destroyed;

function whyCut({ emitter: res, socket, source }: FollowedResponse): Ending {
  // Deno's response keeps no error. Those that a client causes on the socket have a code.
  const handed = "Deno" in globalThis && socket?.errored && !("code" in Object(socket.errored));
  const error = res.errored ?? source?.errored ?? (handed ? socket.errored : undefined);
  // Destroying the response hands its error to the socket. Any other there means the client left.
  const hasLeft = socket?.readableEnded || (socket?.errored && socket.errored !== error);
  return error && !hasLeft ? failed(error) : ABORTED;
}
