// `bun init` installs packages, so the project is written here.
import { renameSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { testProject } from "./harness/index.js";

const PRELOAD = 'preload = ["keepctx/register"]';

const GREETING = `export const greet = async (name: Promise<string>) => "first edition for " + (await name);`;

testProject("Bun", {
  needsBrowser: false,
  polyfill: false,
  files: (keepctx) => ({
    "package.json": JSON.stringify({ type: "module", keepctx }),
    "bunfig.toml": keepctx ? `${PRELOAD}\n[test]\n${PRELOAD}` : "",
    "src/greeting.ts": GREETING,
    "src/server.ts": `import { greet } from "./greeting";
      import { probe } from "./probe";
      const fetch = async () => new Response(await greet(probe()));
      Bun.serve({ hostname: "127.0.0.1", fetch });`,
    "src/greeting.test.ts": `import { greet } from "./greeting";
      import { probe } from "./probe";
      test("greets", async () => console.log(await greet(probe())));`,
  }),
  stages: {
    async dev(app) {
      const url = await app.serve("bun --no-install --hot src/server.ts");
      const get = async () => (await fetch(url)).text();
      const before = await get();
      // In one step, or Bun may load the file while it is empty.
      app.write({ draft: GREETING.replace("first", "second") });
      renameSync(app.path("draft"), app.path("src/greeting.ts"));
      for (let tries = 0; tries < 200 && (await get()) === before; tries++) await sleep(100);
      return { before, after: await get() };
    },
    // Not with --coverage: Bun counts the rewritten code, and does not tell a preload of the flag.
    tested: (app) => app.run("bun --no-install test"),
  },
});
