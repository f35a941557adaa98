import assert from "node:assert/strict";
import { test } from "node:test";
import { engines } from "../../support/engines/index.js";
import { inEachEngine } from "./hosts.js";
import { bundleBothWays } from "./sentry-versions.js";

const program = `
  import * as scenarios from "./fixtures/sentry.js";
  const tracing = Sentry.browserTracingIntegration({ idleTimeout: 30000, detectRedirects: false });
  Sentry.init({
    ...options,
    ...globalThis.mode,
    // With one task at a time, Sentry can nest spans by itself.
    parentSpanIsAlwaysRootSpan: false,
    integrations: [tracing, ...integrations()],
  });
  export default scenarios[globalThis.scenario](Sentry)`;

const builds = { 10: await bundleBothWays("10", program), 11: await bundleBothWays("11", program) };

/** Sentry names pages otherwise when it streams, and a span that is not sampled keeps no times. */
const MODES = {
  static: "{}",
  streamed: `{ traceLifecycle: "stream" }`,
  unsampled: "{ tracesSampleRate: 0 }",
  "errors only": "{ tracesSampleRate: undefined }",
};

const choose = (scenario, mode = "{}") =>
  `Object.assign(globalThis, { scenario: "${scenario}", mode: ${mode} });`;

function checkMovedToNewPage(seen) {
  for (const title of ["a child span navigates", "withScope outlives a navigation"]) {
    const lines = seen[`a timer of ${title}`];
    for (const line of [
      "worked on /next: trace 1, under /next, sampled true",
      "render: trace 1, under /next",
      "GET /: trace 1, under /next",
    ]) {
      assert.ok(lines.includes(line), `${line} is not in:\n${lines.join("\n")}`);
    }
  }
}

inEachEngine((run, { index }) => {
  // A mode changes only what Sentry does, so the engines share the others out.
  const [usual, ...others] = Object.entries(MODES);
  const modes = [usual, ...others.filter((_, place) => place % engines.length === index)];

  for (const [version, { keepctx, plain }] of Object.entries(builds)) {
    async function compare(head) {
      const seen = await run(head + keepctx);
      assert.deepEqual(seen, await run(head + plain));
      return seen;
    }

    test(`Sentry ${version}: one task sends what it sends without keepctx`, async () => {
      const { traces, parents } = await compare(choose("oneTask"));
      assert.deepEqual(traces.loaded, { trace: 0, page: "/", sampled: "true", root: null });
      assert.equal(parents.render, "/next");
    });

    for (const [name, mode] of modes) {
      test(`Sentry ${version}: a task keeps up with the page as without keepctx: ${name}`, async () => {
        const seen = await compare(choose("pages", mode));
        if (name === "static") checkMovedToNewPage(seen);
      });
    }

    test(`Sentry ${version}: a task keeps what it set, and its copy of the tags`, async () => {
      assert.deepEqual(await run(choose("ownState") + keepctx), {
        page: ["new", "/next", "/next", "late"],
        withScope: ["new", "/next", "/next"],
        startNewTrace: ["own", "no span", "/next"],
        continueTrace: ["continued", "no span", "/next"],
        "a running span": ["old", "upload", "/next"],
        "no span": ["new", "no span", "/next"],
        "a new scope": ["own", "no span", "no name"],
        setTransactionName: ["new", "/next", "own"],
      });
    });
  }
});
