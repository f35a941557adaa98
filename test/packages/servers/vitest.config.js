// Most projects run files of the root's suite, in other surroundings.
import { join } from "node:path";
import { defineConfig } from "vitest/config";
import base from "../../../vitest.config.js";

const here = (path) => join(import.meta.dirname, path);
const SUITE = ["adapters/adapters", "adapters/koa", "node/pipelining"].map(
  (name) => `test/request/${name}.test.js`,
);

const project = (name, test, alias) => ({
  root: here("../../.."),
  resolve: { alias },
  test: { ...base.test, name, include: SUITE, exclude: [], ...test },
});

const OLDEST = {
  "@opentelemetry/api": here("node_modules/opentelemetry-api-v1/build/src/index.js"),
  express: here("node_modules/express-v4/index.js"),
  fastify: here("node_modules/fastify-v4/fastify.js"),
  hono: here("node_modules/hono-v4/dist/index.js"),
  koa: here("node_modules/koa-v2/lib/application.js"),
};

export default defineConfig({
  test: {
    projects: [
      project("libraries", { include: ["test/packages/servers/adapters/*.test.js"] }),
      project("opentelemetry", { setupFiles: here("adapters/setup/opentelemetry.js") }),
      project("sentry", { setupFiles: here("adapters/setup/sentry.js") }),
      project(
        "oldest",
        {
          include: [
            ...SUITE,
            "test/request/adapters/{fastify,hono}.test.js",
            "test/request/checks.test.js",
            "test/tracing/opentelemetry.test.js",
          ],
          // The build has to pass through Vite to be given the old API.
          server: { deps: { inline: [/dist\/opentelemetry/] } },
        },
        OLDEST,
      ),
      project("runtime", { include: [...SUITE, "test/request/fetch/response.test.js"] }),
    ],
  },
});
