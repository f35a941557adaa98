import { once } from "node:events";
import { test } from "node:test";
import { serve } from "srvx";
import { server } from "./out/recipes/h3-v1.js";
import entry from "./out/recipes/h3-v2.js";
import { checkScopes } from "./scopes.js";

test("h3 1", async (t) => {
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.after(() => server.close());
  await checkScopes(t, `http://127.0.0.1:${server.address().port}`);
});

test("h3 2", async (t) => {
  const served = await serve({ ...entry, hostname: "127.0.0.1", port: 0, silent: true }).ready();
  t.after(() => served.close());
  await checkScopes(t, served.url);
});
