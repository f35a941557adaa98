import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { inEachEngine } from "./hosts.js";
import { bundleBothWays } from "./sentry-versions.js";

const widget = readFileSync(new URL("fixtures/widget.js", import.meta.url));
const handle = (_, response) => response.setHeader("content-type", "text/javascript").end(widget);

const program = `
  import { failures } from "./fixtures/sentry-errors.js";
  // Sentry's bundler plugins mark each of the app's files like this.
  globalThis._sentryModuleMetadata = { [new Error().stack]: { "_sentryBundlerPluginAppKey:app": true } };
  const thirdParty = Sentry.thirdPartyErrorFilterIntegration({
    filterKeys: ["app"],
    behaviour: "apply-tag-if-exclusively-contains-third-party-frames",
    ignoreSentryInternalFrames: true,
  });
  export default failures(Sentry, () =>
    Sentry.init({ ...options, ...globalThis.filter, integrations: [...integrations(), thirdParty] }),
  );`;

const builds = {
  "Sentry 10": await bundleBothWays("10", program),
  "Sentry 11, minified": await bundleBothWays("11", program, { minify: true }),
};

inEachEngine((run) => {
  for (const [build, { keepctx, plain }] of Object.entries(builds)) {
    async function compare(filter) {
      const head = `globalThis.filter = ${JSON.stringify(filter)};`;
      const seen = await run(head + keepctx, { handle });
      assert.deepEqual(seen, await run(head + plain, { handle }));
      assert.equal(seen.own[0].value, "own");
      return seen;
    }

    test(`${build}: another script's errors have the same frames, and count as its own`, async () => {
      const { widget, own } = await compare({});
      assert.deepEqual(widget.reaction[0].files, ["widget.js"]);
      assert.deepEqual(widget.reaction[0].tags, { third_party_code: true });
      assert.deepEqual(widget.setTimeout[0].tags, { third_party_code: true });
      assert.equal(own[0].tags, undefined);
    });

    const filter = build.includes("10") ? { denyUrls: ["widget.js"] } : { allowUrls: ["app.js"] };
    test(`${build}: ${Object.keys(filter)} drops the same errors`, async () => {
      assert.deepEqual((await compare(filter)).widget["a refused request"], []);
    });
  }
});
