import assert from "node:assert/strict";
import { test } from "node:test";
import { NestFactory } from "@nestjs/core";
import { ExpressAdapter } from "@nestjs/platform-express";
import { FastifyAdapter } from "@nestjs/platform-fastify";
import { context } from "#app";
import { AppModule } from "./out/app/nest.js";
import { Orders } from "./out/recipes/nest.js";
import { checkScopes } from "./scopes.js";

const options = { logger: false, abortOnError: false };

for (const Adapter of [ExpressAdapter, FastifyAdapter]) {
  test(`NestJS with ${Adapter.name}`, async (t) => {
    const app = await NestFactory.create(AppModule, new Adapter(), options);
    t.after(() => app.close());
    await app.setGlobalPrefix("api").listen(0, "127.0.0.1");
    await checkScopes(t, `${await app.getUrl()}/api`);
  });
}

test("NestJS injects the context where there is no HTTP server", async () => {
  const app = await NestFactory.createApplicationContext(AppModule, options);
  assert.equal(app.get(Orders).request, context);
  await app.close();
});
