import assert from "node:assert/strict";
import { test } from "node:test";
import { noBrowser as skip } from "../../support/browser.js";
import { inChromium, onNode } from "./hosts.js";

const program = (sdk, setUp, scenario) => `
  import * as Sentry from "@sentry/${sdk}";
  import { keepctxIntegration } from "keepctx/sentry";
  import { options } from "./recipes/options.js";
  import * as scenarios from "./fixtures/sentry.js";
  ${setUp};
  export default await scenarios.${scenario}(Sentry)`;

const withoutTraces = ({ scopes, parents }) => ({ scopes, parents });
const tasksOnNode = (integrations) => {
  const init = `Sentry.init({ ...options, defaultIntegrations: false, integrations: [${integrations}] })`;
  return onNode(program("node", init, "concurrentTasks")).then(withoutTraces);
};
const tasksInChromium = (setUp) =>
  inChromium(program("browser", setUp, "concurrentTasks")).then(withoutTraces);
const expected = await tasksOnNode("");

test("concurrent tasks have the scopes and parents that they have on Node", { skip }, async () => {
  const seen = await tasksInChromium(`import "./recipes/sentry.js"`);
  assert.deepEqual(seen, expected);
  assert.deepEqual(seen.scopes["b in then"], {
    tags: { page: "home", task: "b", step: "b" },
    user: "b",
    breadcrumbs: ["loaded", "b"],
    span: "b child",
  });
  assert.equal(seen.parents["b child"], "b");
});

test("without the integration they do not", { skip }, async () => {
  assert.notDeepEqual(await tasksInChromium("Sentry.init(options)"), expected);
});

test("one task sends what it sends without keepctx, across a navigation", { skip }, async () => {
  const tracing = `Sentry.browserTracingIntegration({ idleTimeout: 30000, detectRedirects: false })`;
  const using = (more) =>
    program(
      "browser",
      `Sentry.init({ ...options, integrations: [${tracing}, ${more}] })`,
      "oneTask",
    );
  const seen = await inChromium(using("keepctxIntegration()"));
  assert.deepEqual(seen, await inChromium(using(""), null));
  assert.deepEqual(seen.traces.loaded, { trace: 0, page: "/", sampled: "true", root: null });
  assert.equal(seen.parents.render, "/next");
});

test("a client that starts inside a scope, or after another, still sends", { skip }, async () => {
  const sent = await inChromium(`
    import * as Sentry from "@sentry/browser";
    import { keepctxIntegration } from "keepctx/sentry";
    import { options, sent } from "./recipes/options.js";
    async function start(message) {
      Sentry.init({ ...options, integrations: [keepctxIntegration()] });
      Sentry.withScope(() => Sentry.captureMessage(message));
      await Sentry.close();
    }
    await Sentry.withScope(() => start("first"));
    await start("second");
    export default sent.flatMap(({ event }) => event.message ?? [])`);
  assert.deepEqual(sent, ["first", "second"]);
});

test("the Node SDK keeps its own strategy", async () => {
  const isKept = await onNode(`
    import { getAsyncContextStrategy, getMainCarrier } from "@sentry/core";
    import * as Sentry from "@sentry/node";
    import { keepctxIntegration } from "keepctx/sentry";
    import { options } from "./recipes/options.js";
    Sentry.init({ ...options, defaultIntegrations: false });
    const own = getAsyncContextStrategy(getMainCarrier());
    Sentry.addIntegration(keepctxIntegration());
    export default own === getAsyncContextStrategy(getMainCarrier())`);
  assert.equal(isKept, true);
  assert.deepEqual(await tasksOnNode("keepctxIntegration()"), expected);
});

test("a client of another copy of Sentry gets a warning", async (t) => {
  const { keepctxIntegration } = await import("keepctx/sentry");
  const warn = t.mock.method(console, "warn", () => {});
  keepctxIntegration().setup({});
  assert.match(warn.mock.calls[0].arguments[0], /@sentry\/core \d.*Install the same version/);
});
