import type { FastifyPluginCallback, FastifyReply, FastifyRequest } from "fastify";
import { refuseFramework, SCOPE_OPTIONS, warnOfOption } from "../checks.js";
import { createMount, type Mount } from "../mount.js";
import { enterRequest } from "../node/root.js";
import { isInside, noteFailure } from "../scope.js";
import { listenInScope } from "../signal.js";
import type { RequestContext, RequestScopeOptions } from "../types.js";

/** A plugin for Fastify: `app.register(requestScope(context))`. */
export function requestScope<Data extends object>(
  context: RequestContext<Data>,
  options?: RequestScopeOptions<NoInfer<Data>, FastifyRequest>,
): FastifyPluginCallback {
  const mount = createMount(context, options);

  // The hooks take callbacks, so that Fastify calls the next hook from inside the scope.
  const keepctx: FastifyPluginCallback = (app, registered, ready) => {
    if (!app.addHook) refuseFramework("fastify");
    for (const name of SCOPE_OPTIONS.filter((name) => name in registered)) {
      warnOfOption(
        `Pass ${name} to requestScope(context, options). Given to register, it is ignored.`,
      );
    }
    const hasHandlerTimeouts = "handlerTimeout" in app.initialConfig;
    app.addHook("onRequest", (request, reply, done) => {
      const isTimed = hasHandlerTimeouts && request.routeOptions.handlerTimeout;
      const next = isTimed ? () => (followTimeout(mount, request, reply), done()) : done;
      enterRequest(mount, request.raw, reply.raw, request, next, reply);
    });
    app.addHook("onError", (request, _reply, error, done) => {
      noteFailure(mount.scopeOf(request.raw), error);
      done();
    });
    // The socket emits this one. Having the hook makes Fastify do more for every request.
    if (app.server.timeout) {
      app.addHook("onTimeout", (request, _reply, done) => {
        mount.scopes.run(mount.scopeOf(request.raw)!, done);
      });
    }
    ready();
  };

  // The hooks belong to whoever registers the plugin, rather than to a child of its own.
  return Object.assign(keepctx, { [Symbol.for("skip-override")]: true });
}

/**
 * Fastify starts the timer of `handlerTimeout` ahead of every hook, and so in no scope. That timer
 * aborts the request's signal, and sends an error.
 */
function followTimeout(
  mount: Mount<FastifyRequest>,
  request: FastifyRequest,
  reply: FastifyReply,
): void {
  const { scopes } = mount;
  const scope = mount.scopeOf(request.raw)!;
  const { send } = reply;
  listenInScope(scopes, scope, request.signal);
  // Declared apart, or V8 would allocate it as long-lived, and the request with it.
  const sendInScope: typeof send = (...args) =>
    isInside(scopes, scope)
      ? send.apply(reply, args)
      : scopes.run(scope, () => send.apply(reply, args));
  reply.send = sendInScope;
}
