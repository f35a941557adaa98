import type { FastifyPluginCallback, FastifyRequest } from "fastify";
import { refuseFramework } from "../checks.js";
import { createMount } from "../mount.js";
import { enterRequest } from "../node/root.js";
import { noteFailure } from "../scope.js";
import type { RequestContext, RequestScopeOptions } from "../types.js";

/** A plugin for Fastify: `app.register(requestScope(context))`. */
export function requestScope<Data extends object>(
  context: RequestContext<Data>,
  options?: RequestScopeOptions<NoInfer<Data>, FastifyRequest>,
): FastifyPluginCallback {
  const mount = createMount(context, options);

  // The hooks take callbacks, so that Fastify calls the next hook from inside the scope.
  const keepctx: FastifyPluginCallback = (app, _options, ready) => {
    if (!app.addHook) refuseFramework("fastify");
    app.addHook("onRequest", (request, reply, done) => {
      enterRequest(mount, request.raw, reply.raw, request, done, reply);
    });
    app.addHook("onError", (request, _reply, error, done) => {
      noteFailure(mount.scopeOf(request.raw), error);
      done();
    });
    // The socket emits this one. Having the hook makes Fastify do more for every request.
    if (app.server.timeout) {
      app.addHook("onTimeout", (request, _reply, done) => {
        mount.carrier.run(mount.scopeOf(request.raw)!, done);
      });
    }
    ready();
  };

  // The hooks belong to whoever registers the plugin, rather than to a child of its own.
  return Object.assign(keepctx, { [Symbol.for("skip-override")]: true });
}
