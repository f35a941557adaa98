import assert from "node:assert/strict";
import { test } from "node:test";
import { inEachEngine } from "./hosts.js";
import { bundleBothWays } from "./sentry-versions.js";

const program = `
  import { sessions } from "./fixtures/sentry-sessions.js";
  const byRoute = Sentry.browserSessionIntegration({ lifecycle: "route" });
  Sentry.init({ ...options, release: "1", integrations: [...integrations(), byRoute] });
  export default sessions(Sentry)`;

const builds = { 10: await bundleBothWays("10", program), 11: await bundleBothWays("11", program) };

inEachEngine((run) => {
  for (const [version, { keepctx, plain }] of Object.entries(builds)) {
    test(`Sentry ${version} sends the same sessions as without keepctx`, async () => {
      const seen = await run(keepctx);
      assert.deepEqual(seen, await run(plain));
      assert.equal(seen["withIsolationScope navigates"].at(-1), "1 exited, 1 errors");
    });
  }
});
