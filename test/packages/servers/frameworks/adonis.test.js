import { test } from "node:test";
import { core, ignitor } from "./out/app/adonis.js";
import { checkScopes } from "./scopes.js";

test(`AdonisJS from ${core}`, async (t) => {
  Object.assign(process.env, { HOST: "127.0.0.1", PORT: "0" });
  await import("./out/recipes/adonis.js");
  t.after(() => ignitor.terminate());
  const server = await ignitor.getApp().container.make("server");
  await checkScopes(t, `http://127.0.0.1:${server.getNodeServer().address().port}`);
});
