import { Readable } from "node:stream";
import type { Ignitor } from "@adonisjs/core";
import type { HttpContext } from "@adonisjs/core/http";
import type { ApplicationService } from "@adonisjs/core/types";
import { describeScope, fulfil, type Order } from "#app";

// AdonisJS 7 needs Node 24, and the tests run on both Nodes.
export const core = parseInt(process.versions.node) < 24 ? "@adonisjs/core" : "adonis-v7";
const { IgnitorFactory } = await import(`${core}/factories`);

class ErrorHandler {
  report() {}
  handle(_: unknown, { response }: HttpContext) {
    response.status(500).json({ scope: describeScope() });
  }
}

async function addRoutes({ container }: ApplicationService) {
  const server = await container.make("server");
  server.errorHandler(async () => ({ default: ErrorHandler }));
  const router = await container.make("router");
  router.use([() => import(`${core}/bodyparser_middleware`)]);
  router.post("/", async ({ request, response }) => {
    const result = await fulfil(request.body() as Order);
    if (!(result instanceof ReadableStream)) return result;
    response.stream(Readable.fromWeb(result as any));
  });
}

export const ignitor: Ignitor = new IgnitorFactory()
  .withCoreConfig()
  .merge({ rcFileContents: { providers: [() => import(`${core}/providers/app_provider`)] } })
  .preload(addRoutes)
  .create(new URL(".", import.meta.url));
