// On @hono/node-server, Node's own response takes the id and tells of the end.
import type { ServerResponse } from "node:http";
import { bodyOf, isResponse, isStream } from "./response.js";
import type { Mount } from "../mount.js";
import { enterRequest, type NodeRequest } from "../node/root.js";
import { noteFailure, type ScopeContext, type RequestScope } from "../scope.js";

/** The second argument that the server gives a handler. */
interface Bindings {
  incoming: NodeRequest;
  outgoing: ServerResponse;
}

/** False for a sub-request that was handed them, whose response is not the one to be sent. */
export const areFreshBindings = (mount: Mount<any>, env: any): env is Bindings =>
  env?.outgoing?.writeHead && env.incoming && !mount.scopeOf(env);

/** @param responseOf Gives the response, from the result of `handle`. */
export function serveOnNode<Subject extends object>(
  mount: Mount<Subject>,
  env: Bindings,
  request: Request,
  subject: Subject,
  handle: () => unknown,
  responseOf = (result: unknown) => result,
): Promise<any> {
  const { incoming, outgoing } = env;
  const fail = (error: unknown) => (noteFailure(mount.scopeOf(incoming), error), error);
  async function respond() {
    const scope = mount.scopeOf(incoming)!;
    for (const holder of [env, request, subject]) mount.attach(holder, scope);
    try {
      const response = responseOf(await handle());
      if (mount.echoHeader) keepHeader(outgoing, mount.echoHeader);
      const body = isResponse(response) && bodyOf(response);
      if (isStream(body)) readInScope(mount.scopes, scope, body);
      return response;
    } catch (error) {
      throw fail(error);
    }
  }
  try {
    return enterRequest(mount, incoming, outgoing, subject, respond);
  } catch (error) {
    return Promise.reject(fail(error));
  }
}

/** A proxied or cached response may bring another request's id. */
function keepHeader(outgoing: ServerResponse, name: string): void {
  const id = outgoing.getHeader?.(name);
  const writeHead: Function = outgoing.writeHead;
  // Declared apart, or V8 would allocate it as long-lived, and the request with it.
  const writeHeadWithId = (...args: any[]) => {
    if (id && args[1]?.[name]) args[1] = { ...args[1], [name]: id };
    return writeHead.apply(outgoing, args);
  };
  outgoing.writeHead = writeHeadWithId;
}

function readInScope(scopes: ScopeContext, scope: RequestScope, body: ReadableStream): void {
  const getReader: Function = body.getReader;
  body.getReader = (...options: unknown[]) => {
    const reader = getReader.apply(body, options);
    const read = reader.read.bind(reader);
    reader.read = (...args: unknown[]) => scopes.run(scope, read, ...args);
    return reader;
  };
}
